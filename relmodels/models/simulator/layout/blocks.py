"""The nodes and links of the simulation state."""

from collections import Counter, defaultdict
from typing import assert_never

from relmodels.errors import ModelError
from relmodels.models.simulator.layout.draft import Draft, Row, stream_key
from relmodels.models.simulator.layout.expansion import Assembly
from relmodels.models.simulator.state.tables import Form, Role
from relmodels.models.structure import arrangements
from relmodels.models.structure.nodes import blocks_to_report

MAX_NETWORK_VERTICES = 1000


def _vertices(assembly: Assembly) -> dict[str, int]:
    names = dict.fromkeys(["in", "out", *(end for part, _ in assembly.links for end in part.link)])
    if len(names) > MAX_NETWORK_VERTICES:
        raise ModelError(f"a network of over {MAX_NETWORK_VERTICES:,} nodes cannot be simulated")
    return {name: number for number, name in enumerate(names)}


def _form_and_needed(assembly: Assembly) -> tuple[Form, int]:
    match arrangement := assembly.block.arrangement:
        case arrangements.Series() | arrangements.Parallel() | arrangements.KOutOfN():
            return Form.VOTE, arrangements.needed(arrangement, len(assembly.links))
        case arrangements.LoadSharing(k):
            return Form.SHARED_LOAD, k
        case arrangements.Standby(k):
            return Form.STANDBY, k
        case arrangements.Consecutive(k):
            return Form.CONSECUTIVE, k
        case arrangements.Network():
            return Form.NETWORK, len(_vertices(assembly))
        case _:
            assert_never(arrangement)


class BlockLayout:
    """`link_of` gives the row of the link at each place of each block."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.most_vertices = draft, 0
        self.nodes: list[Row] = [{"form": Form.ITEM} for _ in draft.items]
        self.links: list[Row] = []
        self.link_of: dict[tuple[Assembly, int], int] = {}
        self.copies = Counter[str]()  # Of each block that is reported.
        self._reported = set(blocks_to_report(*draft.expansion.structures))
        self._report_rows: dict[str, int] = {}
        self._last_upward: dict[int, int] = {}
        below: dict[Assembly, dict[int, None]] = defaultdict(dict)
        for number, item in enumerate(draft.items):
            for _, route in item.routes:
                for assembly, _ in route:
                    below[assembly][number] = None
        for assembly in draft.expansion.assemblies:
            self._add_block(assembly, list(below[assembly]))

    def _add_block(self, assembly: Assembly, items_below: list[int]) -> None:
        form, needed = _form_and_needed(assembly)
        node = {"form": form, "needed": needed, "key": stream_key("switch", assembly.path)}
        node["carrying"] = arrangements.carrying(assembly.block.arrangement)
        node["links"], node["size"] = len(self.links), len(assembly.links)
        node["below"], node["below_count"] = self.draft.listed(items_below)
        if assembly.block in self._reported:
            name = assembly.block.name
            node["reported_as"] = self._report_rows.setdefault(name, len(self._report_rows))
            self.copies[name] += 1
        self.nodes.append(node)
        vertices = _vertices(assembly) if form == Form.NETWORK else {}
        self.most_vertices = max(self.most_vertices, len(vertices))
        for place, (part, unit) in enumerate(assembly.links):
            waits = form == Form.STANDBY and place >= needed
            self.link_of[assembly, place] = len(self.links)
            self._add_link(
                {
                    "block": self.draft.node_of[assembly],
                    "part": self.draft.node_of[unit],
                    "dormancy": part.dormancy,
                    "switch_probability": part.switch_probability,
                    "role": Role.WAITING if waits else Role.WORKING,
                    "one_end": vertices.get(part.link[0], 0),
                    "other_end": vertices.get(part.link[1], 0),
                }
            )

    def _add_link(self, link: Row) -> None:
        number, part = len(self.links), link["part"]
        if part in self._last_upward:
            self.links[self._last_upward[part]]["next_upward"] = number
        else:
            self.nodes[part]["link_upward"] = number
        self._last_upward[part] = number
        self.links.append(link | {"place": number})
