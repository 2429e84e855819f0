"""The exceptions that ddsolve raises."""


class DdsolveError(Exception):
    """The base of every exception of this package."""


class InputError(DdsolveError, ValueError):
    """A graph, file or option is wrong. The message names the line or field."""

    def __init__(self, message: str, *, field: str | None = None, line: int | None = None) -> None:
        place = f"line {line}: " if line is not None else f"{field}: " if field else ""
        super().__init__(place + message)
        self.field = field
        self.line = line


class LimitError(InputError):
    """An input is past a stated limit of size or nesting."""


def quoted(value: object, longest: int = 60) -> str:
    """A user's value as one short, printable line, for a message."""
    if isinstance(value, int) and value.bit_length() > 4 * longest:
        return "a huge number"
    text = repr(value)
    return text if len(text) <= longest else text[: longest - 3] + "..."
