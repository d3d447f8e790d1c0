"""Whether Snakemake's arguments only ask, so that the run makes nothing and needs no lock."""

import contextlib
import io
from collections.abc import Sequence

# By the names that Snakemake's parser stores them under.
_QUESTIONS = (
    "archive",
    "containerize",
    "d3dag",
    "dag",
    "detailed_summary",
    "dryrun",
    "filegraph",
    "lint",
    "list_changes",
    "list_conda_envs",
    "list_input_changes",
    "list_params_changes",
    "list_rules",
    "list_target_rules",
    "list_untracked",
    "print_compilation",
    "rulegraph",
    "summary",
    "unlock",
)


def only_asks(arguments: Sequence[str]) -> bool:
    """Snakemake's own parser decides, since flags can be joined and shortened."""
    if not any(argument.startswith("-") for argument in arguments):
        return False  # Loading the parser takes a second.
    from snakemake.cli import get_argument_parser

    unheard = io.StringIO()
    try:
        with contextlib.redirect_stdout(unheard), contextlib.redirect_stderr(unheard):
            options = vars(get_argument_parser().parse_known_args(list(arguments))[0])
    except SystemExit as end:
        return end.code == 0  # That was --help or --version.
    except Exception:
        return False  # Snakemake will say what is wrong with them.
    only_reports = (options["report"] or options["reporter"]) and not options["report_after_run"]
    return bool(only_reports) or any(options.get(name) for name in _QUESTIONS)
