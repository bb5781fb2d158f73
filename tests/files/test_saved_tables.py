"""However a table was saved, it reads as the clean one does."""

import csv
import io
from datetime import date, datetime, time

import openpyxl
import pytest

from cwenv import (
    Duty,
    Engineer,
    InputError,
    InputWarning,
    Trip,
    load_district,
    read_duties,
    read_roster,
    to_minute,
    write_duties,
    write_roster,
    write_trips,
)

READERS = {
    "trips.csv": lambda path, **options: load_district(trips=path, **options).trips,
    "roster.csv": read_roster,
    "duties.csv": read_duties,
}
WRITERS = {"trips.csv": write_trips, "roster.csv": write_roster, "duties.csv": write_duties}
each_table = pytest.mark.parametrize("name", READERS)


def january(*day_and_time):
    return to_minute(datetime(2026, 1, *day_and_time))


def rows_of(path):
    return list(csv.reader(path.read_text("utf-8").splitlines()))


def text(rows, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(rows)
    return out.getvalue()


def typed(cell):
    """The cell as a spreadsheet holds it once it has been typed in."""
    for parse in (float, time.fromisoformat, datetime.fromisoformat):
        try:
            return cell if cell in ("007", "0042") else parse(cell)
        except ValueError:
            continue
    return cell


def workbook(rows, mac=False):
    book = openpyxl.Workbook()
    if mac:
        book.epoch = datetime(1904, 1, 1)
    book.active.append(["Notes come first"])
    sheet = book.create_sheet("Data")
    for row in [["January"], [], *rows]:
        sheet.append([None, *map(typed, row)])
    book.save(out := io.BytesIO())
    return out.getvalue()


SAVED = {
    "mark": lambda rows: text(rows).encode("utf-8-sig"),
    "utf-16 and tabs": lambda rows: text(rows, delimiter="\t").encode("utf-16"),
    "utf-16, no mark": lambda rows: text(rows).encode("utf-16-be"),
    "decimal commas": lambda rows: text(rows, delimiter=";").replace("10.5", "10,5"),
    "exponents": lambda rows: text(rows).replace("10.5", "1.05E+01"),
    "sep line": lambda rows: "sep=;\n" + text(rows, delimiter=";"),
    "old Mac lines": lambda rows: text(rows, lineterminator="\r"),
    "all quoted": lambda rows: text(rows, quoting=csv.QUOTE_ALL),
    "spaces": lambda rows: text([f" {cell} " for cell in row] for row in rows),
    "titles": lambda rows: text([["Division 4, January"], [], *rows]),
    "empty rows": lambda rows: text([*rows[:2], [], ["  "], *rows[2:], [""] * 7]),
    "extra columns": lambda rows: text(["x", *row, ""] for row in rows),
    "columns reversed": lambda rows: text(row[::-1] for row in rows),
    "worded headers": lambda rows: text(
        [[h.replace("_", " ").upper() for h in rows[0]], *rows[1:]]
    ),
    "split accents": lambda rows: text(rows).replace("é", "e\u0301", 1),
    "xlsx": workbook,
    "xlsx of 1904": lambda rows: workbook(rows, mac=True),
}


def test_the_samples_read_as_they_are_written(samples):
    trips = READERS["trips.csv"](samples / "trips.csv")
    assert trips.cities == ("Montréal", "Québec", "Rivière-du-Loup")
    assert trips[1] == Trip("007", "Québec", "Rivière-du-Loup", january(13), january(13, 4, 30))
    assert read_roster(samples / "roster.csv")[0] == Engineer(
        "Zoë Côté", "Montréal", date(2026, 1, 13), 600, 630, "WWWWWOO"
    )
    assert read_duties(samples / "duties.csv")[2] == Duty(
        "Roy, Léa", "van", "", "Rivière-du-Loup", "Québec", january(15, 14, 30), january(15, 17, 30)
    )


@each_table
@pytest.mark.parametrize("how", SAVED)
def test_a_table_saved_another_way_reads_the_same(samples, saved, name, how):
    other = saved(SAVED[how](rows_of(samples / name)))
    assert READERS[name](other) == READERS[name](samples / name)


@each_table
def test_the_writers_give_the_samples_back(samples, tmp_path, name):
    WRITERS[name](tmp_path / name, READERS[name](samples / name))
    written, sample = rows_of(tmp_path / name), rows_of(samples / name)
    assert (written[0], sorted(written)) == (sample[0], sorted(sample))


@each_table
def test_a_total_is_left_out_with_a_warning(samples, saved, name):
    with pytest.warns(InputWarning, match="left out 1 row"):
        read = READERS[name](saved((samples / name).read_bytes() + b"Total,5\n"))
    assert read == READERS[name](samples / name)


def roster_of(*names):
    rows = [f"{name},A,2026-01-05,07:00,12,W" for name in names]
    return "\n".join(["engineer,home,first_day,window_start,window_hours,days", *rows])


@pytest.mark.parametrize(
    ("page", "engineer"), [("cp1252", "Zoë Côté"), ("cp1250", "Wałęsa"), ("cp1251", "Иван Петров")]
)
def test_a_code_page_is_found_and_said(saved, page, engineer):
    path = saved(roster_of(engineer).encode(page))
    with pytest.warns(InputWarning, match=f"line 2.*read as {page}"):
        assert read_roster(path)[0].name == engineer
    assert read_roster(path, encoding=page)[0].name == engineer


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            roster_of("Zoë", "Léa", "Ren#").encode().replace(b"#", b"\xe9"),
            "line 4: this is not utf",
        ),
        (roster_of("冷惦浑侩").encode("gbk"), "--encoding"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "an old xls workbook"),
        (b"\x89PNG\0\0\0\rIHDR" + b"x" * 400, "not a text file"),
        (b"PK\x03\x04 cut short", "damaged xlsx"),
        (b"\n\n", "is empty"),
        (roster_of("Ann", '"Bob', "Cy"), "row 3: a quotation mark is never closed"),
        (roster_of("Roy, Léa"), "row 2: it has 7 cells and the header has 6"),
    ],
    ids=lambda value: value if len(value) < 45 and isinstance(value, str) else "file",
)
def test_what_cannot_be_read_is_named(saved, content, message):
    with pytest.raises(InputError, match=f"table.csv.*{message}"):
        read_roster(saved(content))


def test_a_second_sheet_of_the_same_kind_is_not_dropped_silently(samples, tmp_path):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("February")):
        for row in rows_of(samples / "duties.csv"):
            sheet.append(row)
    book.save(tmp_path / "log.xlsx")
    with pytest.warns(InputWarning, match="'February' also holds duties"):
        assert len(read_duties(tmp_path / "log.xlsx")) == 4
