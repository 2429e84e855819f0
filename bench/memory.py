"""The memory that this process has used."""

from pathlib import Path


def peak_mib() -> float:
    """Read from /proc: getrusage would report the peak of the parent, which a child inherits."""
    status = Path("/proc/self/status").read_text(encoding="ascii")
    return int(status.split("VmHWM:")[1].split()[0]) / 1024
