"""What one analysis contributes to the report: its evidence, and its lines for page one."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from relmodels.report.wording import Beyond, aligned, missing

MAX_ROWS = 60
_SORTABLE_FROM = 9  # A table of fewer rows is taken in at a glance.
_MAX_ROWS_ON_SCREEN = 1500


class Card(NamedTuple):
    label: str
    value: str
    details: list[str]
    verdict: str = ""


class Element(NamedTuple):
    """`text` is the paragraph, heading or caption. `svg` serves plots and diagrams.

    In print a table has only its first `printed_rows`. An element of a `case` is shown on screen
    when that case is chosen.
    """

    kind: Literal["text", "heading", "list", "table", "plot", "diagram", "choice"]
    text: str = ""
    name: str = ""
    svg: str = ""
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    text_columns: int = 1
    marked: Sequence[int] = ()
    span: int = 6
    in_print: bool = True
    printed_rows: int = _MAX_ROWS_ON_SCREEN
    case: str = ""

    @property
    def is_sortable(self) -> bool:
        """Not where a row means nothing without the one above it."""
        if self.name in ("tags", "areas", "plan"):
            return self.name == "tags" and len(self.rows) > 1
        return (
            self.kind == "table"
            and len(self.rows) >= _SORTABLE_FROM
            and all(r[0] for r in self.rows)
        )


@dataclass
class Section:
    """`answers` lead a study that has no system. `advice` gives page one changes and gains."""

    key: str
    title: str
    in_print: bool = True
    blocks: list[Element] = field(default_factory=list)
    cards: list[Card] = field(default_factory=list)
    answers: list[tuple[str, str]] = field(default_factory=list)
    advice: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    grave_warnings: list[str] = field(default_factory=list)  # They could change the verdict.
    methods: list[tuple[str, str, str]] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    terms: list[str] = field(default_factory=list)
    figures: list[dict[str, object]] = field(default_factory=list)
    recommendations: list[dict[str, str]] = field(default_factory=list)
    watch_list: list[str] = field(default_factory=list)
    searched: str = ""  # What it advises on, for page one to name if nothing is to change.

    def text(self, *sentences: str) -> None:
        if any(sentences):
            self.blocks.append(Element("text", " ".join(filter(None, sentences))))

    def heading(self, text: str) -> None:
        self.blocks.append(Element("heading", text))

    def items(self, lines: Iterable[str]) -> None:
        self.blocks.append(Element("list", rows=[[line] for line in lines]))

    def choice(self, cases: Sequence[str]) -> None:
        """Lets the reader switch between the elements of these cases."""
        if len(cases) > 1:
            self.blocks.append(Element("choice", header=cases))

    def plot(self, name: str, svg: str, caption: str) -> None:
        self.blocks.append(Element("plot", caption, name, svg))

    def diagram(self, name: str, svg: str, caption: str, span: int = 6) -> None:
        self.blocks.append(Element("diagram", caption, name, svg, span=span))

    def table(
        self,
        caption: str,
        header: Sequence[str],
        rows: Iterable[Sequence[str]],
        file: str,
        text_columns: int = 1,
        marked: Sequence[int] = (),
        most: int = MAX_ROWS,
        name: str = "",
    ) -> None:
        """Empty columns are left out, and each has one unit. `file` holds the whole table."""
        columns = (aligned(column) for column in zip(*rows, strict=True))
        rows = list(zip(*columns, strict=True))
        if not rows:
            return
        if len(rows) > _MAX_ROWS_ON_SCREEN:
            caption += f" All {len(rows):,} rows are in {file}."
            rows = rows[:_MAX_ROWS_ON_SCREEN]
        kept = [
            i for i in range(len(header)) if any(row[i] not in ("", "\N{EN DASH}") for row in rows)
        ]
        self.blocks.append(
            Element(
                "table",
                caption,
                header=[header[i] for i in kept],
                rows=[[row[i] for i in kept] for row in rows],
                text_columns=sum(i < text_columns for i in kept),
                marked=marked,
                printed_rows=most,
                name=name,
            )
        )

    @contextmanager
    def on_screen(self, case: str = "") -> Iterator[None]:
        """What is added meanwhile is left out of the PDF."""
        first = len(self.blocks)
        yield
        self.blocks[first:] = [b._replace(in_print=False, case=case) for b in self.blocks[first:]]

    def track(self, name: str, value: float, text: str, unit: str = "") -> None:
        """A headline figure, for the index and the history."""
        if not missing(value) and not isinstance(text, Beyond):
            self.figures.append({"name": name, "value": float(value), "text": text, "unit": unit})

    def recommend(self, name: str, text: str) -> None:
        self.recommendations.append({"name": name, "text": text})
