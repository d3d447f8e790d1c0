"""How the system is built."""

from collections import defaultdict

from relmodels.report.drawing.block_diagram import BlockDiagram, PartRow
from relmodels.report.section import Section
from relmodels.report.study_results import StudyResults
from relmodels.report.wording import joined

_MAX_TOPS, _MAX_BLOCKS = 30, 40
_SHORT_ROW = 6
_LIKE_BLOCKS = 4  # So many short, plain rows of components read better as a table.


def _weakness(results: StudyResults) -> dict[str, float]:
    """From 0 to 1, by the gain if the item never failed."""
    gains = {row["item"]: min(row["gain"], 10) for row in results.weak_points if row["gain"] > 0}
    return (
        {item: gain / max(gains.values()) for item, gain in gains.items()} if len(gains) > 1 else {}
    )


def _contents(parts: list[PartRow]) -> str:
    return ", ".join(
        f"{int(r['count']):,} \N{MULTIPLICATION SIGN} {r['part']}"
        if r.get("count", "") not in ("", "1")
        else r["part"]
        for r in parts
    )


def build(results: StudyResults) -> Section | None:
    if not results.has("unconditional"):
        return None
    section = Section("structure", "How the system is built")
    structure = results.inputs("structure")
    blocks: dict[str, list[PartRow]] = defaultdict(list)
    for row in structure:
        blocks[row["block"]].append(row)
    parts = {row["part"] for row in structure}
    shared = {row["part"] for row in structure if row.get("shared") == "true"}
    register = results.inputs("components") + results.inputs("failure_modes")
    types = {row.get("type") for row in register}
    tags = (row["component"] for row in register if row["component"] not in types)
    default = next((name for name in blocks if name not in parts), None) or next(tags, "")
    buffers = {row["buffer"] for row in results.inputs("buffers")}
    users: dict[str, list[str]] = defaultdict(list)
    for row in results.inputs("operation_states"):
        users[row.get("system") or default].append(row["operation_state"])
    section.text(
        "The system works while a path of working parts joins the two dots.",
        "A stacked box stands for many like parts."
        if any(r.get("count", "") not in ("", "1") for r in structure)
        else "",
        "A box marked block is opened further on." if parts & blocks.keys() else "",
        "A box marked shared is one and the same item wherever it appears." if shared else "",
        "A rounded box is a buffer, which bridges a stop for a while." if buffers else "",
        "The redder a box, the weaker the point." if (weakness := _weakness(results)) else "",
    )
    tops = list(users) or [default]
    plain = [
        name
        for name, its in blocks.items()
        if name not in tops
        and len(its) <= _SHORT_ROW
        and its[0]["arrangement"] == "series"
        and not any(r["part"] in {*blocks, *shared} for r in its)
    ]
    tabled = plain if len(plain) >= _LIKE_BLOCKS else []
    queue, opened, inner = tops[:_MAX_TOPS], set(tabled), 0
    for place, name in enumerate(queue):
        if name not in tops and (name in opened or (inner := inner + 1) > _MAX_BLOCKS):
            continue
        diagram = BlockDiagram(dict(blocks), shared, name, weakness, buffers)
        opened.update(diagram.opened)
        # An area's inner blocks follow it at once.
        after = len(queue) if name in tops else place + 1
        queue[after:after] = [block for block in dict.fromkeys(diagram.boxed) if block not in queue]
        caption = f"Inside {name}." if name not in tops else f"The system, {name}."
        if name in users and len(tops) > 1:
            caption = f"The system in {joined(users[name])}: {name}."
        section.diagram(f"structure_{len(section.blocks)}", diagram.svg, caption, diagram.span)
    lines = ([name, _contents(blocks[name])] for name in tabled)
    section.table(
        "Subsystems that need all their parts.",
        ["Subsystem", "Parts"],
        lines,
        "inputs/structure.csv",
        2,
    )
    if len(tops) > _MAX_TOPS or inner > _MAX_BLOCKS:
        section.text("Further blocks are not drawn. All are listed in inputs/structure.csv.")
    return section
