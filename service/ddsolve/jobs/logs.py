"""The log of every process of the service, on stderr. A line about a job holds its id."""

import logging


def start_logging(role: str) -> None:
    """Name the process in each line, as several share one stream."""
    logging.basicConfig(format=f"%(asctime)s %(levelname)s {role}[%(process)d] %(message)s")
    logging.getLogger("ddsolve").setLevel(logging.INFO)
