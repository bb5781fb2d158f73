"""The layout of a table of links."""

import re

from cwenv.support.limits import MAX_CITIES
from cwenv.tables.cells.text import header_key
from cwenv.tables.infer import usual
from cwenv.tables.infer.draft import Draft
from cwenv.tables.infer.headers import Kind
from cwenv.tables.infer.lengths import choose_unit, take_lengths

_ROAD = "van|road|taxi|deadhead|drive|driving|travel"
_TIME = re.compile(
    f"(?=.)({_ROAD})?(?:time|duration)?(?:in)??"
    "(?:(?P<hours>hours|hrs|h)|(?P<minutes>minutes|mins?)|(?P<hhmm>hh?mm))?"
)
_UNITS = ("hours", "minutes", "hhmm", "")


def _candidate(header: str) -> str | None:
    """One whose header does not name the van may be the train's time."""
    found = _TIME.fullmatch(header_key(header))
    return found and f"van_time:{'van' if found[1] else 'any'}:{found.lastgroup or ''}"


def _choose_columns(draft: Draft) -> None:
    names = [n for w in ("van", "any") for u in _UNITS if draft.has(n := f"van_time:{w}:{u}")]
    units = {n: n.split(":")[2] for n in names if (":van:" in n) == (":van:" in names[0])}
    take_lengths(draft, units, "van_time")
    read = {draft.places.get(name) for name in ("van_time", "van_time_minutes")}
    if unused := draft.named(*(name for name in names if draft.places[name] not in read)):
        draft.note(f"read the van's time from {draft.named('van_time')}, not {unused}.")


def _choose_formats(draft: Draft) -> None:
    if "van_time" in draft.cells:
        stated = (_candidate(draft.headers["van_time"]) or "").rpartition(":")[2]
        choose_unit(draft, "van_time", stated, can_choose=False)


def _ends(letter: str, figure: str) -> str:
    places = ("city", "station", "terminal", "location", "yard", "end")
    return f" {letter}" + "".join(f" {place}_{letter} {place}_{figure}" for place in places)


LINKS = Kind(
    "links",
    "links",
    {
        "origin": usual.PLACES["origin"] + _ends("a", "1") + " one",
        "destination": usual.PLACES["destination"] + _ends("b", "2") + " other",
        "link": "lane pair",
    },
    needs=(["origin", "link"], ["destination", "link"]),
    max_rows=MAX_CITIES**2,
    choose_columns=_choose_columns,
    choose_formats=_choose_formats,
    other_fields=("van_time", "van_time_minutes"),
    recognise=_candidate,
    public_name=lambda name: re.sub("time:.*:(?=.)|:.*", "", name),
    bearing=f"{_ROAD}|time|hour|min|status|active",
)
