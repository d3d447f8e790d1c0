"""Why a study failed, in words for its user."""

import contextlib
import traceback
from pathlib import Path
from typing import NamedTuple

from relmodels.errors import InputError, ModelError, RelmodelsError
from relmodels.inputs.matching.files import StudyFiles
from relmodels.storage import write_file


class Failure(NamedTuple):
    """`bad_input` if the study's own tables are at fault."""

    message: str
    bad_input: bool


def _explained(error: BaseException, source: Path, step: str, log: Path) -> Failure:
    place = f"config/{source.name}, step {step}"
    if isinstance(error, OSError):
        where = error.filename or log.parents[1]
        return Failure(f"failure: {place}: {error.strerror or error}: {where}", False)
    # A stage sees only its own tables, so the whole study is checked for the real cause.
    with contextlib.suppress(Exception):
        from relmodels.inputs.checking import checked

        if mistakes := checked(StudyFiles(source)).error_text():
            return Failure(mistakes, True)
    if isinstance(error, InputError):
        return Failure(str(error), True)
    if isinstance(error, ModelError):
        return Failure(f"error: {place}: {error}.", True)
    if isinstance(error, RelmodelsError):
        return Failure(f"failure: {place}: {error}.", False)
    return Failure(f"failure: {place}: a fault in relmodels: {error!r}; see {log}", False)


def logged_failure(error: BaseException, source: Path, results: Path, step: str) -> Failure:
    """Explain the error, and write that to the step's log with the traceback of any fault."""
    log = results / f"logs/{step}.log"
    failure = _explained(error, source, step, log)
    details = [] if failure.bad_input else traceback.format_exception(error)
    text = "".join([failure.message, "\n", *details])
    with contextlib.suppress(OSError):
        write_file(log, text.encode(errors="backslashreplace"))
    return failure
