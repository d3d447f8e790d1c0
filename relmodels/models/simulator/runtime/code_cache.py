"""Keeps compiled code on disk, where Numba would keep it.

Numba's own files fail every later run once they are damaged, and garbled machine code would be
run. So each version of the code is one file here, which is named by its fingerprint and starts
with a checksum.
"""

import contextlib
import hashlib
import os
import pickle
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

from relmodels.models.simulator.runtime.fingerprint import fingerprint

_KEPT_VERSIONS = 8  # For going back to earlier code, and for a cluster's kinds of processor.
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class _CheckedFiles:
    """Takes the place of Numba's index and data files. A key holds the types and the processor."""

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        self._function = function
        self._folder = folder
        self._stem = f"{function.__module__}.{function.__name__}"

    def _path(self, key: object) -> Path:
        version = hashlib.sha256(repr((fingerprint(self._function), key)).encode())
        return self._folder / f"{self._stem}-{version.hexdigest()[:32]}.nbc"

    def load(self, key: object) -> Any:
        """Give the compiled code, or None if it is missing or damaged."""
        path = self._path(key)
        try:
            content = path.read_bytes()
        except OSError:
            return None
        pickled = content[_CHECKSUM_BYTES:]
        if content[:_CHECKSUM_BYTES] != hashlib.sha256(pickled).digest():
            return None
        with contextlib.suppress(OSError):
            os.utime(path)  # The versions that were used last are kept.
        return pickle.loads(pickled)

    def save(self, key: object, compiled: object) -> None:
        """Keep the compiled code if the disk takes it. The run does not depend on that."""
        pickled = dumps(compiled)
        draft = self._folder / f"{self._stem}-{uuid.uuid4().hex}.partial"
        with contextlib.suppress(OSError):
            draft.write_bytes(hashlib.sha256(pickled).digest() + pickled)
            draft.replace(self._path(key))
        with contextlib.suppress(OSError):
            draft.unlink(missing_ok=True)
            versions = sorted(self._folder.glob(f"{self._stem}-*"), key=os.path.getmtime)
            for path in versions[:-_KEPT_VERSIONS]:
                path.unlink()


class CodeCache(FunctionCache):
    """The cache of one function. Making it raises RuntimeError if no folder can be written to."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        files = _CheckedFiles(function, Path(self.cache_path))
        self._cache_file = files  # type: ignore[assignment]
