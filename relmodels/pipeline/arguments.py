"""Snakemake's arguments that only ask, and make nothing."""

import re
from collections.abc import Iterable

_ASKING = """-h --help -v --version --dry-run --dryrun -l --lt -S --summary -D --detailed-summary
--dag --rulegraph --filegraph --d3dag --lint --report --lc --li --lp --lu --print-compilation
--archive --containerize --unlock""".split()  # noqa: SIM905
_DRY_RUN = re.compile(r"-[pkrfF]*n[pkrfFq]*")


def only_asks(arguments: Iterable[str]) -> bool:
    flags = (argument.split("=")[0] for argument in arguments)
    return any(
        flag in _ASKING or flag.startswith(("--list", "--dry")) or _DRY_RUN.fullmatch(flag)
        for flag in flags
    )
