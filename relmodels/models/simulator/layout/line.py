"""The stages and buffers of the simulation state."""

from collections import Counter

from relmodels.models.simulator.layout.draft import Draft, Row
from relmodels.models.simulator.layout.expansion import Assembly, ExpandedItem, items_below
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.structure.nodes import Node


def _node_of(unit: ExpandedItem | Assembly) -> Node:
    return unit.component if isinstance(unit, ExpandedItem) else unit.block


class LineLayout:
    """`of_top` gives the stages of each top block, and `stage_counts` those of each item."""

    def __init__(self, draft: Draft) -> None:
        self.draft, plant = draft, draft.plant
        self.idles = bool(plant.buffers) and not plant.ageing_while_down
        self.buffers = [{"size": b.size, "initial": b.initial} for b in plant.buffers.values()]
        self.stages: list[Row] = []
        self._stages_in_tops: list[tuple[Node, Node]] = []
        self.stage_counts = Counter[int]()
        self.of_top = [self._add_line(top) for top in draft.expansion.tops]

    def _add_line(self, top: ExpandedItem | Assembly) -> Row:
        first, names = len(self.stages), list(self.draft.plant.buffers)
        if isinstance(top, Assembly) and top.block.buffers and names:
            buffers = [NONE, *(names.index(name) for _, name in top.block.buffers)]
            for (_, stage), buffer in zip(top.links, buffers, strict=True):
                self._add_stage(stage, buffer, top)
        else:
            self._add_stage(top, NONE, top)
        return {"stages": first, "stage_count": len(self.stages) - first}

    def _add_stage(
        self, unit: ExpandedItem | Assembly, buffer: int, top: ExpandedItem | Assembly
    ) -> None:
        row = {"node": self.draft.node_of[unit], "buffer": buffer}
        if self.idles:
            items = [self.draft.node_of[item] for item in items_below(unit)]
            row["items"], row["item_count"] = self.draft.listed(items)
            self.stage_counts.update(items)
        self.stages.append(row)
        self._stages_in_tops.append((_node_of(unit), _node_of(top)))

    def limiting_parts(self, number: int) -> tuple[str, ...]:
        """Name what limits this stage. The narrowest stages of a line all limit it alike."""
        plant = self.draft.plant
        stage, top = self._stages_in_tops[number]
        is_narrowest = plant.new_capacity(stage) <= plant.new_capacity(top)
        return plant.limiting_parts(top if is_narrowest else stage)
