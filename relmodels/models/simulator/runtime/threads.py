"""How many threads the simulator may use. Setting that does not load Numba."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar

# The jobs of a run are threads of one process, so each needs a limit of its own.
_LIMIT: ContextVar[int | None] = ContextVar("thread_limit", default=None)


@contextlib.contextmanager
def limited_to(threads: int | None) -> Iterator[None]:
    """Limit the simulations that the calling thread starts. None sets no limit."""
    token = _LIMIT.set(threads)
    try:
        yield
    finally:
        _LIMIT.reset(token)


def allowed_threads() -> int:
    """One for each processor or as many as NUMBA_NUM_THREADS says, within the limit."""
    import numba

    available: int = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
    limit = _LIMIT.get()
    return available if limit is None else max(min(available, limit), 1)
