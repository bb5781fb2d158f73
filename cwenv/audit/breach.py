"""What the audit finds."""

from typing import Literal, NamedTuple, Self

Rule = Literal[
    "overlap",
    "place",
    "route",
    "van",
    "trip_twice",
    "trip_length",
    "rest",
    "call_in_rest",
    "short_hold",
    "long_hold",
    "total_hours",
    "limbo",
    "long_rest",
    "seventh",
    "window",
    "not_on_roster",
    "relief",
    "break",
    "short_break",
    "absent",
    "qualified",
    "link",
]
Basis = Literal["law", "agreement", "model"]

# A rule set counts rest up to the call. Where the law is kept, only the notice was cut.
_AGREED = {"rest", "long_rest", "short_hold", "long_hold", "window", "absent", "qualified"}
_AGREED |= {"break", "short_break"}


class _Fields(NamedTuple):
    engineer: str
    time: int
    rule: Rule
    detail: str


class Breach(_Fields):
    """One broken rule. `time` is the start of the duty at fault, and `detail` gives the figures.

    It unpacks and compares as its four fields. The attributes below stand beside them.
    """

    section: str | None = None  # of the law, if that is what it breaks
    doubtful: bool = False  # only the stricter of two readings of the law makes it a breach
    limit: int | None = None  # the minutes owed or allowed
    taken: int | None = None  # the minutes that the log shows
    span: tuple[int, int] = (0, 0)  # the minutes between which its duties lie
    rows: tuple[int, ...] = ()  # those duties' rows in the file
    again: tuple[int, ...] = ()  # the times of later starts that repeat it

    @property
    def basis(self) -> Basis:
        """What it breaks: the law, a district's agreement, or the shape of the Board's model."""
        if self.section:
            return "law"
        return "agreement" if self.rule in _AGREED else "model"

    def adding(self, sentence: str) -> Self:
        longer = self._replace(detail=f"{self.detail} {sentence}")
        vars(longer).update(vars(self))
        return longer

    def showing(self, since: int, until: int, limit: int | None, taken: int | None) -> Self:
        self.span = (since, until)
        self.limit = limit
        self.taken = taken
        return self
