"""The `relmodels` command. Each subcommand imports what it needs, so that `--help` is instant."""

import argparse
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from relmodels import __version__
from relmodels.errors import RelmodelsError
from relmodels.exit_codes import EXPLANATION, Exit
from relmodels.shipped_files import EXAMPLES


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "relmodels",
        description="Reliability, risk, availability and reserves: from tables to reports.",
        epilog=EXPLANATION,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"relmodels {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    init = commands.add_parser("init", help="start a project; never overwrites a file")
    init.add_argument("folder", type=Path, metavar="FOLDER")
    init.add_argument("--example", choices=EXAMPLES, help="start from a shipped study")
    init.add_argument("--xlsx", action="store_true", help="write one workbook, not CSV files")
    check = commands.add_parser("check", help="list every problem in the tables; runs nothing")
    check.add_argument("folder", nargs="?", type=Path, default=Path(), metavar="FOLDER")
    run = commands.add_parser(
        "run",
        help="make all results and reports that are out of date",
        usage="relmodels run [FOLDER] [--strict] [--slurm] [SNAKEMAKE ARGUMENTS]",
        description="FOLDER holds config/ and comes first. Other arguments go to Snakemake.",
        epilog=EXPLANATION,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    run.add_argument("--strict", action="store_true", help="exit with 5 if a limit is not met")
    run.add_argument("--slurm", action="store_true", help="submit the jobs to a Slurm cluster")
    return parser


def _check(folder: Path) -> Exit:
    from relmodels.inputs.checking import checked
    from relmodels.inputs.matching.files import StudyFiles
    from relmodels.inputs.matching.projects import find_studies
    from relmodels.inputs.reading.rows import collect_garbage_rarely
    from relmodels.report.wording import plural

    is_study = folder.is_file() or (
        folder.resolve().parent.name == "config" and not (folder / "config").exists()
    )
    studies, problems = (
        ({folder.resolve().stem: folder.resolve()}, []) if is_study else find_studies(folder)
    )
    for problem in problems:
        print(problem)
    failed = bool(problems)
    collect_garbage_rarely()
    for name, path in studies.items():
        found = checked(StudyFiles(path)).problems
        for problem in found:
            print(problem)
        errors, warnings = (sum(p.severity == kind for p in found) for kind in ("error", "warning"))
        print(f"{name}: {plural(errors, 'error')}, {plural(warnings, 'warning')}")
        failed |= errors > 0
    return Exit.BAD_INPUT if failed else Exit.SUCCESS


def _dispatch(arguments: Sequence[str]) -> Exit:
    parser = _parser()
    if arguments[:1] == ["run"]:
        options, rest = parser.parse_known_args(arguments)
        from relmodels.pipeline.running import project_of, run

        leading = [word for word in arguments[1:] if word not in ("--strict", "--slurm")][:1]
        named = leading and not leading[0].startswith("-")
        # Within a project, a first word that is no folder is a target, as in `run tables`.
        is_target = (
            named and not Path(leading[0]).is_dir() and (project_of(Path()) / "config").is_dir()
        )
        folder = Path(rest.pop(0)) if named and not is_target else Path()
        return run(folder, rest, strict=options.strict, slurm=options.slurm)
    options = parser.parse_args(arguments)
    if options.command == "check":
        return _check(options.folder)
    from relmodels.inputs.starter import start_project

    for path in start_project(options.folder, options.example, options.xlsx):
        print(f"wrote {path}")
    print(f"Edit the tables, then: relmodels run {shlex.quote(str(options.folder))}")
    return Exit.SUCCESS


def main(arguments: Sequence[str] | None = None) -> int:
    # A name must not stop a run whose locale lacks its letters.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        return _dispatch(list(sys.argv[1:] if arguments is None else arguments))
    except (RelmodelsError, OSError) as error:
        print(f"relmodels: {error}", file=sys.stderr)
        return Exit.FAILURE
    except KeyboardInterrupt:
        return 130
