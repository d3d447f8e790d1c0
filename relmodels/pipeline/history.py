"""Each successful run with new inputs, kept for good under `results/<study>/history/`."""

import datetime
import json
import os
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from relmodels import __version__
from relmodels.errors import RelmodelsError
from relmodels.storage import PARTIAL, write_file

FORMAT_VERSION = 1


class Run(NamedTuple):
    folder: Path
    record: dict[str, Any]


def _folders(results: Path) -> list[Path]:
    found = (path for path in (results / "history").glob("[0-9]*") if path.name.isdecimal())
    return sorted(found, key=lambda path: int(path.name))


def runs(results: Path) -> list[Run]:
    found = []
    for folder in _folders(results):
        try:
            record = json.loads((folder / "run.json").read_text(encoding="utf-8"))
            newer = record["format_version"] > FORMAT_VERSION
        except (OSError, ValueError, KeyError, TypeError):
            raise RelmodelsError(
                f"{folder / 'run.json'} cannot be read; restore it, or move its folder out "
                "of history"
            ) from None
        if newer:
            raise RelmodelsError(f"{folder} was written by a newer relmodels; upgrade this one")
        found.append(Run(folder, record))
    return found


def keep(results: Path, originals: Mapping[str, bytes], summary: Mapping[str, Any]) -> None:
    """Adds this run, unless its inputs have the values of the last one."""
    earlier = runs(results)
    if earlier and earlier[-1].record["inputs_digest"] == summary["inputs_digest"]:
        return
    number = int(earlier[-1].folder.name) + 1 if earlier else 1
    record = {
        "format_version": FORMAT_VERSION,
        "run": number,
        "recorded": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        "software": __version__,
        **summary,
    }
    # The folder appears in one step, so a run is either there whole or not at all.
    draft = results / f".run.{os.getpid()}{PARTIAL}"
    try:
        for name, data in originals.items():
            write_file(draft / "originals" / name, data)
        for pattern in ("inputs/*.csv", "tables/*.csv", "report.html", "report.pdf"):
            for path in results.glob(pattern):
                write_file(draft / path.relative_to(results), path.read_bytes())
        write_file(draft / "run.json", json.dumps(record, indent=1, ensure_ascii=False))
        (results / "history").mkdir(exist_ok=True)
        draft.rename(results / "history" / f"{number:04}")
    finally:
        shutil.rmtree(draft, ignore_errors=True)
