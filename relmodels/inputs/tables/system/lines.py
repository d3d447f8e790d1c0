"""Where the buffers stand in structure.csv."""

from collections.abc import Collection, Mapping, Sequence

from relmodels.inputs.reading.rows import Row

HOW_TO_PLACE = (
    "Make the top block a series, with its rows in the order of flow: a part, the buffer, "
    "and then another part. For a store of raw material, set supply instead."
)


def _fault(rows: Sequence[Row], place: int, buffers: Collection[str], is_top: bool) -> str | None:
    row, arrangement = rows[place], rows[0]["arrangement"]
    if not is_top:
        return f"a buffer must be a part of the top block, and '{row['block']}' is inside another"
    if arrangement and arrangement != "series":
        return f"a buffer cannot be inside a {arrangement} block"
    if row["count"] > 1 or any(other["part"] == row["part"] for other in rows[:place]):
        return "the buffer is used twice"
    if place in (0, len(rows) - 1):
        return f"a buffer cannot be the {'last' if place else 'first'} part of the line"
    if rows[place - 1]["part"] in buffers:
        return "two buffers follow each other, with no part between them"
    return None


def check_buffer_places(blocks: Mapping[str, Sequence[Row]], buffers: Collection[str]) -> None:
    inner = {row["part"] for rows in blocks.values() for row in rows}
    for name, rows in blocks.items():
        for place, row in enumerate(rows):
            is_buffer = row.sound and row["part"] in buffers
            if is_buffer and (fault := _fault(rows, place, buffers, name not in inner)):
                row.error("part", fault, HOW_TO_PLACE)
