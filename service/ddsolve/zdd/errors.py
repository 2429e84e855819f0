"""The exception of a ZDD query that has to stop."""

from ddsolve.errors import DdsolveError


class StoppedError(DdsolveError):
    """Work without a partial result met a limit or was stopped. `status` says which."""

    def __init__(self, status: str, work: str = "the query") -> None:
        super().__init__(status, work)
        self.status = status

    def __str__(self) -> str:
        reason = "was interrupted" if self.status == "interrupted" else f"met its {self.status}"
        return f"{self.args[1]} {reason}"
