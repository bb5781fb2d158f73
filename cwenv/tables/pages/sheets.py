"""Rows out of an xlsx workbook.

openpyxl takes over a minute for half a million trips and loads some parts whole, whatever their
size. So the XML is streamed here, and openpyxl only tells which number formats are dates.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from xml.parsers import expat

from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError
from cwenv.tables.columns import Columns, column_letters, rows_phrase
from cwenv.tables.pages.number_formats import plain, shown_by
from cwenv.tables.pages.sheet_xml import Cells, Merge, elements, merges

_MEGABYTE = 2**20
_MAX_UNPACKED = 600 * _MEGABYTE
_MAX_PACKING = 100  # real sheets pack 5 to 30 times
_MAX_SHEETS = 200
_MAX_STRINGS = 5_000_000
_MAX_COLUMNS = 1_000
_MAX_TEXT = 32_767  # the most that a spreadsheet's cell holds
_TRUE = ("1", "true")
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError),
    *(LookupError, ValueError, ArithmeticError, RuntimeError),
)


def sheets(data: bytes, path: StrPath) -> list["Sheet"]:
    """The sheets of a workbook, with hidden ones last."""
    with _damage_refused(path):
        book = _Workbook(zipfile.ZipFile(io.BytesIO(data)), path)
    return [Sheet(book, name, part) for name, part in book.parts]


class Sheet:
    """A sheet's rows as text. What the text cannot show is kept for `check`."""

    def __init__(self, book: "_Workbook", name: str, part: str) -> None:
        self.name = name
        self._book = book
        self._part = part
        self._cells = Cells(book.archive, part)
        self._struck_rows: set[int] = set()
        self._from_above: dict[int, set[int]] = {}  # by row: the columns merged with those above
        # By column, the first row with such a formula.
        self._unsaved: dict[int, int] = {}
        self._saved_as_zero: dict[int, int] = {}
        self._worked_out: set[int] = set()

    def rows(self) -> Iterator[list[str]]:
        """Every row from the top of the sheet, empty ones included."""
        with _damage_refused(self._book.path):
            merged = merges(self._book.archive, self._part)
            yield from _unmerged(self._rows(), merged, self._from_above) if merged else self._rows()

    def without_continuations(self, table: Columns) -> Columns:
        """A record whose cells are all merged over several rows is still one record."""
        if not self._from_above:
            return table
        continues = []
        for index, row in enumerate(table.rows):
            filled = {column for name, column in table.places.items() if table.cells[name][index]}
            continues.append(row in self._from_above and filled <= self._from_above[row])
        return table.without(continues, "merged with the row above")

    def check(self, table: Columns) -> None:
        """Once the rows are read: refuse formulas with no value, and note rows that are marked."""
        for name, column in table.places.items():
            if column in self._unsaved:
                raise _not_worked_out(table.source, column, self._unsaved[column])
            if column in self._saved_as_zero and column not in self._worked_out:
                if self._book.awaits_calculation:
                    raise _not_worked_out(table.source, column, self._saved_as_zero[column])
                table.note(
                    f"every formula under {table.named(name)} was saved as 0. If that is wrong, "
                    "open the file in a spreadsheet, recalculate it and save it."
                )
        for how, rows in (("hidden", self._cells.hidden_rows), ("struck out", self._struck_rows)):
            if marked := sorted(rows.intersection(table.rows)):
                table.note(
                    f"{rows_phrase(marked)} {'is' if len(marked) == 1 else 'are'} {how}, and "
                    f"{'was' if len(marked) == 1 else 'were'} read all the same. "
                    "Delete a row to leave it out."
                )

    def check_header(self, source: str) -> None:
        """Where no header was found, formulas with no value may be the cause."""
        for column, row in self._unsaved.items():
            raise _not_worked_out(source, column, row)

    def _rows(self) -> Iterator[list[str]]:
        book = self._book
        number = 1
        row: list[str] = []
        for at, column, kind, style, text, has_formula in self._cells:
            while number < at:
                yield row
                number += 1
                row = []
            if at < number or column < len(row):
                raise ValueError("cells out of order")
            if column >= _MAX_COLUMNS:
                continue
            if has_formula:
                self._watch_formula(at, column, kind, text)
            if style in book.struck_styles:
                self._struck_rows.add(at)
            if column > len(row):
                row += [""] * (column - len(row))
            if kind == "s" and text:
                row.append(book.strings[int(text)])
            elif kind == "n" and text:
                row.append(book.formats.get(style, plain)(float(text)))
            else:
                row.append(_unescaped(text))
        yield row

    def _watch_formula(self, row: int, column: int, kind: str, text: str) -> None:
        if not text and kind != "str":  # a formula may well give an empty text
            self._unsaved.setdefault(column, row)
        elif text == "0":
            self._saved_as_zero.setdefault(column, row)
        else:
            self._worked_out.add(column)


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile, path: StrPath) -> None:
        _check_size(archive, path)
        self.archive = archive
        self.path = path
        links = {
            link["Id"]: (link["Type"].rpartition("/")[2], _part_name(link["Target"]))
            for _, tag, link in elements(archive, "xl/_rels/workbook.xml.rels")
            if tag == "Relationship"
        }
        part_of = dict(links.values())
        self.day_zero = datetime(1899, 12, 30)
        self.awaits_calculation = False  # as when a program wrote it, and no spreadsheet saved it
        listed = []
        for _, tag, values in elements(archive, "xl/workbook.xml"):
            if tag == "workbookPr" and values.get("date1904") in _TRUE:
                self.day_zero = datetime(1904, 1, 1)
            elif tag == "calcPr":
                self.awaits_calculation = values.get("fullCalcOnLoad") in _TRUE
            elif tag == "sheet":
                listed.append(values)
        listed.sort(key=lambda sheet: sheet.get("state", "visible") != "visible")
        self.parts = [(sheet["name"], links[sheet["id"]][1]) for sheet in listed[:_MAX_SHEETS]]
        self.formats: dict[str, Callable[[float], str]] = {}  # by style
        self.struck_styles: set[str] = set()
        if "styles" in part_of:
            self._read_styles(part_of["styles"])
        self.strings = self._strings(part_of["sharedStrings"]) if "sharedStrings" in part_of else []

    def _strings(self, part: str) -> list[str]:
        strings = []
        for *_, text, _ in Cells(self.archive, part):
            # Trimmed once here, or each cell that shares a long text would make its own copy.
            strings.append(_unescaped(text)[:_MAX_TEXT].strip())
            if len(strings) > _MAX_STRINGS:
                raise _too_large(self.path)
        return strings

    def _read_styles(self, part: str) -> None:
        from openpyxl.styles.numbers import BUILTIN_FORMATS

        codes = dict(BUILTIN_FORMATS)
        struck_fonts: list[bool] = []
        styles: list[tuple[int, int]] = []
        for parent, tag, values in elements(self.archive, part):
            if (parent, tag) == ("numFmts", "numFmt"):
                codes[int(values["numFmtId"])] = values["formatCode"][:255]
            elif (parent, tag) == ("fonts", "font"):
                struck_fonts.append(False)
            elif (parent, tag) == ("font", "strike") and struck_fonts and not styles:
                struck_fonts[-1] = values.get("val", "1") in _TRUE
            elif (parent, tag) == ("cellXfs", "xf"):
                styles.append((int(values.get("numFmtId", 0)), int(values.get("fontId", 0))))
        shown = {key: shown_by(codes.get(key), self.day_zero) for key in dict(styles)}
        for index, (key, font) in enumerate(styles):
            self.formats[str(index)] = shown[key]
            if font < len(struck_fonts) and struck_fonts[font]:
                self.struck_styles.add(str(index))


def _unmerged(
    rows: Iterator[list[str]], merged: list[Merge], from_above: dict[int, set[int]]
) -> Iterator[list[str]]:
    """The rows, with the value of a merged cell in each cell that it covers.

    `from_above` is given the columns of each row that take their values from an earlier one.
    """
    waiting = [merge for merge in reversed(merged) if merge.left < _MAX_COLUMNS]
    covered: dict[int, tuple[int, str]] = {}  # by column: the last row, and the value
    for number, row in enumerate(rows, 1):
        # A title or a note across the table stays one cell.
        is_record = sum(map(bool, row)) > 1
        if row and (above := {column for column, (last, _) in covered.items() if last >= number}):
            from_above[number] = above
        while waiting and waiting[-1].top <= number:
            merge = waiting.pop()
            if merge.left < len(row) and row[merge.left]:
                right = min(merge.right, _MAX_COLUMNS - 1) if is_record else merge.left
                value = merge.bottom, row[merge.left]
                covered |= dict.fromkeys(range(merge.left, right + 1), value)
        if row:
            covered = {column: value for column, value in covered.items() if value[0] >= number}
            row += [""] * (max(covered, default=0) + 1 - len(row))
            for column, (_, text) in covered.items():
                row[column] = text
        yield row


def _not_worked_out(source: str, column: int, row: int) -> InputError:
    return InputError(
        f"{source}, row {row}: the formula in cell {column_letters(column)}{row} has no saved "
        "value. Open the file in a spreadsheet, let it recalculate, and save it."
    )


def _part_name(target: str) -> str:
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    return re.sub(r"_x(00[0-9A-Fa-f]{2})_", lambda found: chr(int(found[1], 16)), text)


def _check_size(archive: zipfile.ZipFile, path: StrPath) -> None:
    """The stated sizes can be trusted, for zipfile unpacks no more than they say."""
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError(f"{path} is a zip archive but not xlsx. Save the table as xlsx or CSV.")
    parts = archive.infolist()
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise ValueError("not packed as xlsx is")
    unpacked = sum(part.file_size for part in parts)
    packed = sum(part.compress_size for part in parts)
    if unpacked > min(_MAX_UNPACKED, 8 * _MEGABYTE + _MAX_PACKING * packed):
        raise _too_large(path)


def _too_large(path: StrPath) -> InputError:
    return InputError(
        f"{path} unpacks to more than the limit for a workbook ({_MAX_UNPACKED // _MEGABYTE} MB, "
        f"{_MAX_PACKING} times its size, or {_MAX_STRINGS:,} texts). Save the table alone as CSV."
    )


@contextmanager
def _damage_refused(path: StrPath) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{path} is a damaged xlsx workbook. Open it in a spreadsheet and save it again."
        ) from error
