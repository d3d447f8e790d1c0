"""Result tables that are computed only when they are asked for."""

from collections.abc import Callable, Iterator, Mapping

from relmodels.result_tables import Rows


class OnDemand(Mapping[str, Rows]):
    """For a stage whose tables take separate work. Each table has a function that makes it."""

    def __init__(self, makers: Mapping[str, Callable[[], Rows]]) -> None:
        self._makers = makers

    def __getitem__(self, table: str) -> Rows:
        return self._makers[table]()

    def __contains__(self, table: object) -> bool:
        return table in self._makers

    def __iter__(self) -> Iterator[str]:
        return iter(self._makers)

    def __len__(self) -> int:
        return len(self._makers)
