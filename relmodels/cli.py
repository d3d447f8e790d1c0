"""The `relmodels` command. Each subcommand imports what it needs, so that `--help` is instant."""

import argparse
import os
import shlex
import signal
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path

from relmodels import __version__
from relmodels.errors import InputError, RelmodelsError, Terminated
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
    run.add_argument("--strict", action="store_true", help="exit with 5 if a target is not met")
    run.add_argument("--slurm", action="store_true", help="submit the jobs to a Slurm cluster")
    trace = commands.add_parser("trace", help="print one simulated replication, event by event")
    trace.add_argument("study", type=Path, metavar="STUDY_FOLDER", help="or its workbook")
    trace.add_argument("--scenario", default="baseline")
    trace.add_argument("--seed", type=int, help="the study's own if not given")
    trace.add_argument("--end", metavar="TIME", help="such as 500 or '2 weeks'; else the horizon")
    trace.add_argument(
        "--csv", type=Path, metavar="FILE", help="write this file, and print nothing"
    )
    return parser


def _check_study(name: str, path: Path) -> Exit:
    from relmodels.inputs.checking import checked
    from relmodels.inputs.matching.files import StudyFiles
    from relmodels.report.wording import plural

    try:
        problems = checked(StudyFiles(path)).problems
    except Exception:  # The other studies are still checked.
        print(f"{name}: a fault in relmodels:\n{traceback.format_exc()}", end="", file=sys.stderr)
        return Exit.FAILURE
    for problem in problems:
        print(problem)
    errors = sum(problem.severity == "error" for problem in problems)
    warnings = sum(problem.severity == "warning" for problem in problems)
    print(f"{name}: {plural(errors, 'error')}, {plural(warnings, 'warning')}")
    return Exit.BAD_INPUT if errors else Exit.SUCCESS


def _check(folder: Path) -> Exit:
    from relmodels.inputs.matching.projects import find_studies
    from relmodels.inputs.reading.rows import collect_garbage_rarely

    is_study = folder.is_file() or (
        folder.resolve().parent.name == "config" and not (folder / "config").exists()
    )
    studies, problems = (
        ({folder.resolve().stem: folder.resolve()}, []) if is_study else find_studies(folder)
    )
    for problem in problems:
        print(problem)
    outcomes = [Exit.BAD_INPUT] if problems else []
    collect_garbage_rarely()
    outcomes += [_check_study(name, path) for name, path in studies.items()]
    return max(outcomes, default=Exit.SUCCESS)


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
    if options.command == "trace":
        from relmodels.pipeline.trace_command import print_trace, traced, write_trace

        lines = traced(options.study, options.scenario, options.seed, options.end)
        if options.csv:
            write_trace(options.csv, lines)
        else:
            print_trace(lines)
        return Exit.SUCCESS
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
    except InputError as error:
        print(error, file=sys.stderr)
        return Exit.BAD_INPUT
    except BrokenPipeError:  # A reader such as `head` has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.SUCCESS
    except (RelmodelsError, OSError) as error:
        print(f"relmodels: {error}", file=sys.stderr)
        return Exit.FAILURE
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except Terminated:
        return 128 + signal.SIGTERM
