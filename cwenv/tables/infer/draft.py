"""A layout while it is being chosen, with the cells that each field would have by it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from cwenv.support.errors import InputError
from cwenv.tables.apply.binding import joined, tidy
from cwenv.tables.cells.dates import DATE_ORDERS, in_figures, readings
from cwenv.tables.cells.text import is_nothing, name_key
from cwenv.tables.columns import Columns
from cwenv.tables.layout import AS_WRITTEN

_MOST_UNKNOWN = 50


def base_of(name: str) -> str:
    return name.partition(":")[0]


@dataclass(kw_only=True)
class Draft(Columns):
    page: Columns  # the file's own columns, by their headers
    chosen: set[str] = field(default_factory=set)  # the fields that were named with --column
    fallbacks: dict[str, str] = field(default_factory=dict)  # formats that the headers suggest

    def take(self, name: str, labels: Iterable[str], why: str) -> None:
        self.layout.columns[name] = labels = tuple(labels)
        self.layout.reasons["columns", name] = why
        self.put(name, joined(self.page, name, labels), self.page.headers[labels[0]])
        self.places[name] = self.page.places[labels[0]]

    def copy(self, old: str, new: str, why: str) -> None:
        """Read a candidate's columns, in its format, as a field."""
        layout = self.layout
        self.put(new, self.cells[old], self.headers[old])
        self.places[new] = self.places[old]
        layout.columns[new] = layout.columns[old]
        layout.reasons["columns", new] = "named with --column" if old in self.chosen else why
        if old in layout.formats:
            layout.formats[new] = layout.formats[old]
            layout.reasons["formats", new] = layout.reasons["formats", old]

    def move(self, old: str, new: str, why: str) -> None:
        if not self.has(new):
            self.copy(old, new, why)
        elif self.cells[old] != self.cells[new]:
            self.note(f"used {self.named(new)}, and not {self.named(old)}.")
        self.drop(old)

    def drop(self, *names: str) -> None:
        for name in names:
            for held in (self.cells, self.layout.columns, self.layout.formats):
                held.pop(name, None)

    def is_open(self, key: str) -> bool:
        """Whether a format is yet to be chosen."""
        return key not in self.layout.formats

    def choose(self, key: str, value: str, why: str, doubt: str = "") -> None:
        """Set a format, unless it is given. A `doubt` is told to the user."""
        if not self.is_open(key):
            return
        self.layout.formats[key] = value
        self.layout.reasons["formats", key] = why
        if doubt:
            self.note(doubt)
        if key in self.cells and value != AS_WRITTEN:
            self.cells[key] = tidy(self, key)

    def values(self, *names: str) -> list[str]:
        """What the fields' cells hold, once each, without the blanks."""
        texts = (text for name in names for text in dict.fromkeys(self.cells.get(name, ())))
        return [text for text in dict.fromkeys(texts) if not is_nothing(text)]

    def raw_values(self, *names: str) -> list[str]:
        """The same, as the file has them."""
        columns = self.layout.columns
        cells = (joined(self.page, name, columns[name]) for name in names if name in columns)
        texts = dict.fromkeys(text for column in cells for text in dict.fromkeys(column))
        return [text for text in texts if not is_nothing(text)]

    def explain(self, key: str, texts: Iterable[str], meaning: Callable[[str], str | None]) -> None:
        """Add words to the layout. A meaning of "" is not known, and None needs no word."""
        words = self.layout.words.get(key, {})
        given = {name_key(text) for text, meant in words.items() if meant}
        meant = {text: meaning(text) for text in texts if name_key(text) not in given}
        unknown = [text for text in meant if meant[text] == ""][:_MOST_UNKNOWN]
        known = {text: word for text, word in meant.items() if word}
        if found := known | dict.fromkeys(unknown, ""):
            self.layout.words[key] = words | found

    def choose_date_order(self, *names: str) -> None:
        """The only order of day, month and year that fits every date."""
        if not self.is_open("dates"):
            return
        seen: dict[str, str] = {}  # each date in figures, and its field
        for name in {self.places.get(n): n for n in names if n in self.cells}.values():
            cells = self.cells[name]
            # Neither an ISO date nor a serial number needs thought.
            doubtful = (c for c in cells if c[1:2] in "-/." or c[2:3] in "-/." or c > ":")
            for cell in dict.fromkeys(doubtful):
                seen.setdefault(in_figures(cell), name)
        days = {text: found for text in seen if text and (found := readings(text))}
        orders = [order for order in DATE_ORDERS if all(order in found for found in days.values())]
        if not orders:  # the dates at fault are those that do not fit the order that fits most
            usual = max(DATE_ORDERS, key=lambda o: sum(o in found for found in days.values()))
            odd = [text for text in days if usual not in days[text]]
            witness = min(days, key=lambda text: (text in odd, len(days[text])))
            row = self.rows[self._holding(seen[witness], [witness]).index(True)]
            cause = f"has its day and month in another order than {witness!r} in row {row}."
            wrong = self._holding(seen[odd[0]], odd)
            self.check_cells(wrong, seen[odd[0]], f"{cause} Write every date the same way.")
        for text, found in days.items():
            if len({found[order] for order in orders}) > 1:
                options = " or ".join(f"--date-order {o} for {found[o]:%d %B %Y}" for o in orders)
                row = self.rows[self._holding(seen[text], [text]).index(True)]
                where = f"{self.source}, row {row}: {text!r} under {self.named(seen[text])}"
                raise InputError(f"{where} is ambiguous. Give {options}.")
        if len(orders) == 1 or "dmy" not in orders:
            witness = min(days, key=lambda text: len(days[text]))
            self.choose("dates", orders[0], f"no other order fits every date, such as {witness}")

    def _holding(self, name: str, dates: list[str]) -> list[bool]:
        wanted = set(dates)
        return [in_figures(cell) in wanted for cell in self.cells[name]]
