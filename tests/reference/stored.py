"""The plain simulator's figures, kept in the repository because they are slow to get.

A file's name is a digest of the plain simulator's source and of what it was asked. So a change of
either makes a new file, which is to be committed. `make test-all` checks one against a new run.
"""

import hashlib
import json
import shutil
from pathlib import Path

from reference.plain_figures import Reference

_HERE = Path(__file__).parent


def _digest(text):
    return hashlib.sha256(text.encode()).hexdigest()[:12]


_SOURCE = "".join(path.read_text() for path in sorted(_HERE.glob("plain_*.py")))
_FOLDER = _HERE / "stored_figures" / _digest(_SOURCE)


def stored(simulate, *arguments):
    """What `simulate(*arguments)` gives: references by (quantity, period)."""
    path = _FOLDER / f"{_digest(json.dumps([simulate.__name__, *arguments], default=str))}.json"
    if not path.exists():
        for outdated in set(_FOLDER.parent.glob("*")) - {_FOLDER}:
            shutil.rmtree(outdated, ignore_errors=True)
        _FOLDER.mkdir(parents=True, exist_ok=True)
        rows = [[*figure, *reference] for figure, reference in simulate(*arguments).items()]
        path.write_text(json.dumps(rows) + "\n")
    rows = json.loads(path.read_text())
    return {(quantity, period): Reference(*reference) for quantity, period, *reference in rows}
