"""Simulations that are kept on disk under a digest of all that they depend on."""

import contextlib
import hashlib
import io
import os
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

from relmodels.models.numerics import Array
from relmodels.storage import write_file

_WORTH_KEEPING = 1e5  # Events. A shorter run is made faster than it is read.
_MOST_BYTES_EACH = 2_000_000
_MOST_BYTES_IN_ALL = 250_000_000
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def _checksum(path: Path, archive: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + archive).digest()


def _read(path: Path) -> dict[str, Array] | None:
    """Give the arrays, or None if the file is not exactly as it was written."""
    try:
        content = path.read_bytes()
    except OSError:
        return None
    archive = content[:-_CHECKSUM_BYTES]
    if content[-_CHECKSUM_BYTES:] != _checksum(path, archive):
        return None
    with contextlib.suppress(OSError):
        os.utime(path)  # Those that were used last are kept.
    with np.load(io.BytesIO(archive)) as arrays:
        return dict(arrays)


def _write(path: Path, arrays: Mapping[str, Array]) -> None:
    stream = io.BytesIO()
    np.savez(stream, **arrays)  # type: ignore[arg-type]
    archive = stream.getvalue()
    with contextlib.suppress(OSError):  # No result depends on it.
        write_file(path, archive + _checksum(path, archive))


def stored(folder: Path, key: str, simulate: Callable[[], dict[str, Array]]) -> Mapping[str, Array]:
    """What `simulate` gives, which holds its number of `events`. A damaged file is made anew."""
    path = folder / f"{key}.npz"
    if (kept := _read(path)) is not None:
        return kept
    arrays = simulate()
    size = sum(array.nbytes for array in arrays.values())
    if arrays["events"] >= _WORTH_KEEPING and size < _MOST_BYTES_EACH:
        _write(path, arrays)
    return arrays


def trim(folder: Path) -> None:
    """Delete the simulations that were used longest ago, until the rest fit within the cap."""
    files = []
    for path in folder.glob("*.npz"):
        with contextlib.suppress(OSError):  # Another job may have deleted it just now.
            status = path.stat()
            files.append((status.st_mtime_ns, status.st_size, path))
    total = 0
    for _, size, path in sorted(files, reverse=True):
        total += size
        if total > _MOST_BYTES_IN_ALL:
            path.unlink(missing_ok=True)
