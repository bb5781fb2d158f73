"""Names made safe to show, and shortened so that no two look alike."""

from collections import Counter
from collections.abc import Iterable, Sequence

from rich.cells import cell_len, set_cell_size

from cwenv.support.errors import printable

LONGEST = 80  # cells


def shortened(names: Sequence[str], width: int) -> list[str]:
    """Each name in at most `width` cells, by its start. Those that start alike keep their ends."""
    if all(cell_len(name) <= width for name in names):
        return list(names)
    width = max(width, 1)
    starts = {name: _cut(name, width - 1, width) for name in names}
    alike = Counter(starts.values())
    # The start is given up only where there is no room for some of each end.
    for head in (*sorted(range(1, width - 1), key=lambda head: abs(2 * head + 1 - width)), 0):
        cut = {
            name: _cut(name, head, width) if alike[start] > 1 else start
            for name, start in starts.items()
        }
        if len(set(cut.values())) == len(cut):
            return [cut[name] for name in names]
    return _numbered(names, width)


def _cut(name: str, head: int, width: int) -> str:
    """The name with an ellipsis after its first `head` cells."""
    if cell_len(name) <= width:
        return name
    tail = set_cell_size(name[::-1], width - 1 - head)[::-1]
    return f"{set_cell_size(name, head)}…{tail}"


def _numbered(names: Sequence[str], width: int) -> list[str]:
    """As a last resort, those that would look alike end in their place in the list."""
    cut = [_cut(name, width - 1, width) for name in names]
    alike = Counter(cut)
    for place, name in enumerate(names):
        if alike[cut[place]] > 1:
            number = f"#{place + 1}"[-width:]
            cut[place] = set_cell_size(name, width - len(number)) + number
    return cut


class Names(Sequence[str]):
    """The names of an episode's cities, or of its engineers."""

    def __init__(self, names: Iterable[str]) -> None:
        self._whole = shortened([printable(name) for name in names], LONGEST)
        self._by_width: dict[int, list[str]] = {}
        self.widest = max(map(cell_len, self._whole), default=0)

    def __len__(self) -> int:
        return len(self._whole)

    def __getitem__(self, index: int) -> str:  # type: ignore[override]
        return self._whole[index]

    def width(self, least: int, most: int) -> int:
        """Of a column for them."""
        return min(max(self.widest, least), most)

    def within(self, width: int) -> list[str]:
        if width not in self._by_width:
            self._by_width[width] = shortened(self._whole, width)
        return self._by_width[width]


def train_words(name: str) -> str:
    """A trip's id for a sentence, in which a bare number would read as a count."""
    return f"train {name}" if name[:1].isdigit() else name
