"""Rows out of an xlsx workbook.

openpyxl takes over a minute for half a million trips and loads some parts whole, whatever their
size. So the XML is streamed here, and openpyxl only tells which number formats are dates.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from xml.parsers import expat

from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError
from cwenv.tables.sheet_xml import Cell, Cells, elements

_MEGABYTE = 2**20
_MAX_UNPACKED = 600 * _MEGABYTE
_MAX_PACKING = 100  # real sheets pack 5 to 30 times
_MAX_SHEETS = 200
_MAX_STRINGS = 5_000_000
_MAX_COLUMNS = 1_000
_MAX_TEXT = 10_000  # longer than any field allows
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError),
    *(LookupError, ValueError, ArithmeticError, RuntimeError),
)


def sheets(data: bytes, path: StrPath) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """The name and the rows of each sheet, hidden sheets last, with every cell as text."""
    with _damage_refused(path):
        book = _Workbook(zipfile.ZipFile(io.BytesIO(data)), path)
    for name, part in book.parts:
        yield name, book.rows(part)


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile, path: StrPath) -> None:
        _check_size(archive, path)
        self.archive, self.path = archive, path
        links = {
            link["Id"]: (link["Type"].rpartition("/")[2], _part_name(link["Target"]))
            for _, tag, link in elements(archive, "xl/_rels/workbook.xml.rels")
            if tag == "Relationship"
        }
        part_of = dict(links.values())
        self.day_zero = datetime(1899, 12, 30)
        listed = []
        for _, tag, values in elements(archive, "xl/workbook.xml"):
            if tag == "workbookPr" and values.get("date1904") in ("1", "true"):
                self.day_zero = datetime(1904, 1, 1)
            elif tag == "sheet":
                listed.append(values)
        listed.sort(key=lambda sheet: sheet.get("state", "visible") != "visible")
        self.parts = [(sheet["name"], links[sheet["id"]][1]) for sheet in listed[:_MAX_SHEETS]]
        self.time_styles = self._time_styles(part_of["styles"]) if "styles" in part_of else set()
        self.strings = self._strings(part_of["sharedStrings"]) if "sharedStrings" in part_of else []

    def rows(self, part: str) -> Iterator[list[str]]:
        """Every row from the top of the sheet, empty ones included."""
        with _damage_refused(self.path):
            number, row = 1, list[str]()
            for cell in Cells(self.archive, part):
                while number < cell[0]:
                    yield row
                    number, row = number + 1, []
                if cell[0] < number or cell[1] < len(row):
                    raise ValueError("cells out of order")
                if cell[1] < _MAX_COLUMNS:
                    row += [""] * (cell[1] - len(row))
                    row.append(self._text(cell))
            yield row

    def _text(self, cell: Cell) -> str:
        _, _, kind, style, text = cell
        if kind == "s":
            return self.strings[int(text)]
        if kind != "n":
            return _unescaped(text)
        number = float(text)
        if style not in self.time_styles or not 0 <= number < 2_900_000:
            return repr(number).removesuffix(".0")
        seconds = round(number * 86_400)
        if number < 366:  # a time of day or a length of time
            return f"{seconds // 3600}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"
        return (self.day_zero + timedelta(seconds=seconds)).isoformat()

    def _strings(self, part: str) -> list[str]:
        strings = []
        for *_, text in Cells(self.archive, part):
            # Trimmed once here, or each cell that shares a long text would make its own copy.
            strings.append(_unescaped(text)[:_MAX_TEXT].strip())
            if len(strings) > _MAX_STRINGS:
                raise _too_large(self.path)
        return strings

    def _time_styles(self, part: str) -> set[str]:
        from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

        formats, styles = dict(BUILTIN_FORMATS), []
        for parent, tag, values in elements(self.archive, part):
            if (parent, tag) == ("numFmts", "numFmt"):
                formats[int(values["numFmtId"])] = values["formatCode"][:255]
            elif (parent, tag) == ("cellXfs", "xf"):
                styles.append(int(values.get("numFmtId", 0)))
        timed = {key for key in set(styles) if is_date_format(formats.get(key))}
        return {str(index) for index, key in enumerate(styles) if key in timed}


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
