"""common_causes.csv."""

from collections.abc import Mapping

from relmodels.inputs.names import Names
from relmodels.inputs.study_tables import Tables
from relmodels.models.structure.common_causes import CommonCause
from relmodels.models.structure.nodes import Node, component_names, item_counts, walk


def read_common_causes(tables: Tables, tops: Mapping[str, Node] | None) -> list[CommonCause]:
    table, causes = tables["common_causes"], []
    components = Names("component", (tables["components"], "component"))
    blocks = Names("block", (tables["structure"], "block"))
    for row in table:
        components.resolve(row, "component")
        blocks.resolve(row, "within")
    table.refuse_duplicates()
    for row in (row for row in table if row.sound and tops):
        name, within = row["component"], row["within"]
        users = [top for top in (tops or {}).values() if name in component_names(top)]
        groups = [node for node in walk(*users) if node.name == within] if within else users
        size = max((item_counts(group)[name] for group in groups), default=0)
        if within and not size:
            row.error(
                "within", f"the system's '{within}' holds no '{name}'", "Name a block that does."
            )
        elif size == 1 and "scenarios" not in tables.files.feeds:
            cause = f"each group of '{name}' is a single item, so its common cause changes nothing"
            row.report("warning", "component", cause, "Name a wider block, or leave within empty.")
        whole = all(top.name == within for top in users)
        causes.append(CommonCause(name, row["beta"], None if whole else within))
    return causes
