"""Random tables, written under random layouts, read back exactly."""

import csv
import json
import random
import warnings
from datetime import date, datetime, timedelta

import openpyxl
import pytest

from cwenv import Engineer, Roster, load_district, read_roster, to_minute, write_roster
from cwenv.model.crew import Person
from cwenv.model.roster import Change
from cwenv.tables.changes import read_changes, write_changes
from cwenv.tables.duties import read_log

# Headers that mislead, beside those that say nothing.
HEADERS = [
    *(
        "Från",
        "Ziel",
        "列車",
        'a "b"',
        "x;y",
        "c,d",
        "back\\slash",
        "#",
        "From",
        "To",
        "Date",
        "Dep",
    ),
    *("Arr", "Status", "Cancelled", "Mon", "2026-03-16", "Hours", "Total", "Name", "AM/PM", "Day"),
]
WORDS = ["Nej", "Ja", "cancelled", "ran", "0", "1", "yes", "no", "sick", "Ö", "train", "van", "OFF"]
# No day is past the 12th, so that only the layout can tell the order.
DATES = {"dmy": "%d.%m.%y", "mdy": "%m/%d/%y", "ymd": "%y-%m-%d"}
CLOCKS = {
    "hhmm": lambda minute: str(minute // 60 * 100 + minute % 60),
    "hours and minutes": lambda minute: f"{minute // 60 + minute % 60 / 100:g}",
    "decimal hours": lambda minute: f"{minute / 60:g}",
    "parts of a day": lambda minute: f"{minute / 1440:.6f}",
    "none": lambda minute: f"{datetime.min + timedelta(minutes=minute):%I:%M %p}",
}
LENGTHS = {
    "hours": lambda minutes: f"{minutes / 60:g}",
    "minutes": str,
    "seconds": lambda minutes: str(minutes * 60),
    "hhmm": CLOCKS["hhmm"],
}


class Table:
    """Columns by field, and the layout that they are written in."""

    def __init__(self, kind, seed):
        self.dice = random.Random(f"{kind} {seed}")
        self.kind = kind
        self.size = self.dice.randint(1, 5)
        self.names = [f"E{number}" for number in range(self.size)]
        self.columns = {}
        self.words = {}
        self.formats = {"dates": self.dice.choice([*DATES]), "figures": self.dice.choice([*CLOCKS])}

    def draw(self, values):
        return self.dice.choices(values, k=self.size)

    def dates(self, field, days=None):
        days = days or [date(2026, 3, day) for day in self.draw(range(1, 9))]
        self.columns[field] = [f"{day:{DATES[self.formats['dates']]}}" for day in days]
        return days

    def clocks(self, field, minutes):
        self.columns[field] = [CLOCKS[self.formats["figures"]](minute % 1440) for minute in minutes]
        return minutes

    def lengths(self, field):
        lengths = self.draw(range(15, 720, 15))
        self.formats[field] = self.dice.choice([*LENGTHS])
        self.columns[field] = list(map(LENGTHS[self.formats[field]], lengths))
        return lengths

    def worded(self, field, meanings, known):
        words = dict(zip(known, self.dice.sample(WORDS, len(known)), strict=True))
        self.words[field] = {word: meaning for meaning, word in words.items()}
        self.columns[field] = [words[meaning] for meaning in meanings]
        return meanings

    def spans(self, start, end):
        days = self.dates("date")
        times = self.clocks(start, self.draw(range(15, 1440, 15)))
        starts = [to_minute(day) + time for day, time in zip(days, times, strict=True)]
        ends = [a + b for a, b in zip(starts, self.lengths("duration"), strict=True)]
        if self.dice.random() < 0.5:
            del self.columns["duration"], self.formats["duration"]
            self.clocks(end, ends)
        self.columns |= {"origin": ["A"] * self.size, "destination": ["B"] * self.size}
        return starts, ends

    def save(self, folder):
        """The table's path, and its layout's."""
        columns = self.columns | {"": self.draw(WORDS)}
        fields = self.dice.sample(list(columns), len(columns))
        headers = dict(zip(fields, self.dice.sample(HEADERS, len(fields)), strict=True))
        titles = [["Export"], []] * self.dice.randrange(2)
        rows = [*titles, [*headers.values()], *zip(*map(columns.get, fields), strict=True)]
        if separator := self.dice.choice([",", ";", "\t", "|", ""]):
            path = folder / "table.csv"
            with path.open("w", newline="", encoding=self.dice.choice(["utf-8", "utf-16"])) as file:
                csv.writer(file, delimiter=separator).writerows(rows)
        else:
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append(row)
            book.save(path := folder / "table.xlsx")
        lines = [f'kind = "{self.kind}"', f"unread = {json.dumps([headers.pop('')])}"]
        words = {f"words.{field}": meanings for field, meanings in self.words.items()}
        for title, entries in {"columns": headers, "formats": self.formats, **words}.items():
            lines += [
                f"[{title}]",
                *(" = ".join(map(json.dumps, pair)) for pair in entries.items()),
            ]
        (folder / "layout.toml").write_text("\n".join(lines))
        return path, folder / "layout.toml"


def trips(table):
    table.columns["id"] = table.names
    starts, ends = table.spans("departure", "arrival")
    flags = table.worded("cancelled", ["no", *table.draw(["yes", "no"])[1:]], ["yes", "no"])
    rows = zip(table.names, starts, ends, flags, strict=True)
    expected = {(name, "A", "B", start, end) for name, start, end, flag in rows if flag == "no"}
    return expected, lambda path, **how: set(load_district(trips=path, **how).trips)


def duties(table):
    table.columns["engineer"] = table.names
    known = ["train", "van", "waiting", "service", "recrew"]
    kinds = table.worded("kind", table.draw(known), known)
    expected = list(zip(table.names, kinds, *table.spans("start", "end"), strict=True))
    return expected, lambda path, **how: [(*r[:2], *r[5:7]) for r in read_log(path, **how).rows]


def roster(table):
    homes = table.draw("AB")
    days = table.draw(["WWO", "WWWWWOO", "O", "W"])
    table.columns |= {"engineer": table.names, "home": homes, "days": days}
    starts = table.clocks("window_start", table.draw(range(0, 1440, 15)))
    lengths = table.draw(range(60, 1440, 15))
    table.clocks("window_end", [a + b for a, b in zip(starts, lengths, strict=True)])
    lines = map(Engineer, table.names, homes, table.dates("first_day"), starts, lengths, days)
    return Roster(tuple(lines)), read_roster


def crew(table):
    homes = table.draw("AB")
    ranks = table.dice.sample(range(1, 100), table.size)
    table.columns |= {"engineer": table.names, "home": homes, "seniority": list(map(str, ranks))}
    table.formats["seniority"] = "rank"
    starts = table.clocks("prefers_start", table.draw(range(0, 1440, 15)))
    known = ["engineer", "other craft"]
    crafts = table.worded("craft", ["engineer", *table.draw(known)[1:]], known)
    people = map(Person, table.names, homes, ranks, [()] * table.size, starts)
    expected = tuple(p for p, craft in zip(people, crafts, strict=True) if craft == "engineer")
    return expected, lambda path, **how: load_district(crew=path, **how).crew


def absences(table):
    table.columns["engineer"] = table.names
    firsts = table.dates("first_date")
    lasts = table.dates("last_date", [day + timedelta(table.dice.randrange(4)) for day in firsts])
    kinds = table.worded("kind", table.draw(["leave", "sick"]), ["leave", "sick"])
    expected = tuple(zip(table.names, firsts, lasts, kinds, strict=True))
    recorded = {"disruption": "recorded"}
    return expected, lambda path, **how: load_district(absences=path, **recorded, **how).absences


def changes(table):
    table.columns["engineer"] = table.names
    windows = {"off": (), "0600-1800": (360, 720), "2230-0100": (1350, 150)}
    drawn = table.worded("window", table.draw(list(windows)), list(windows))
    rows = zip(table.names, table.dates("date"), drawn, strict=True)
    return tuple(Change(name, day, *windows[text]) for name, day, text in rows), read_changes


def links(table):
    table.size = 2
    table.columns |= {"origin": ["A", "B"], "destination": ["B", "C"]}

    def read(path, **how):
        return list(load_district("three-city", links=path, **how).network.van_minutes)

    return table.lengths("van_time"), read


@pytest.mark.parametrize("make", [trips, duties, roster, crew, absences, changes, links])
def test_a_table_reads_back_by_its_layout(tmp_path, make):
    for seed in range(40):
        table = Table(make.__name__, seed)
        expected, read = make(table)
        path, layout = table.save(tmp_path)
        with warnings.catch_warnings(action="ignore"):
            assert read(path, layout=layout) == expected, seed


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_changes_read_back_alone_and_in_a_roster(tmp_path, suffix):
    day = date(2026, 3, 16)
    windows = [(), (0, 1440), (1439, 1), (720, 720)]
    changed = tuple(Change("E1", day + timedelta(n), *window) for n, window in enumerate(windows))
    write_changes(tmp_path / f"changes{suffix}", changed)
    assert read_changes(tmp_path / f"changes{suffix}") == changed
    posted = Roster([Engineer(name, "A", day, 480, 600, "WO") for name in ("E0", "E1")], changed)
    write_roster(tmp_path / f"roster{suffix}", posted)
    assert read_roster(tmp_path / f"roster{suffix}") == posted
