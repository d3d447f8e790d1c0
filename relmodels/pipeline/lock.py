"""One run at a time. The operating system holds the lock, so it cannot outlive a killed run."""

import fcntl
import os
from pathlib import Path

from relmodels.errors import RelmodelsError

HELD = "RELMODELS_LOCK_HELD"


class BusyError(RelmodelsError):
    """Another run is active in the same project."""


def acquire(project: Path) -> int:
    """The descriptor that holds the lock."""
    path = project / ".snakemake" / "relmodels.lock"
    path.parent.mkdir(exist_ok=True)
    descriptor = os.open(path, os.O_CREAT | os.O_RDWR, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise BusyError(f"another run is active in {project}; this one did nothing") from None
    return descriptor
