"""Find the table in a file, infer its layout, and apply that."""

import os
import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from typing import Any, TypeVar

from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError, printable, suggest, warn
from cwenv.tables.apply.binding import bind
from cwenv.tables.cells.dates import DATE_ORDERS
from cwenv.tables.cells.text import header_key
from cwenv.tables.columns import Columns, Findings, RowError, rows_phrase
from cwenv.tables.decoding import read_bytes
from cwenv.tables.infer.choice import infer
from cwenv.tables.infer.draft import base_of
from cwenv.tables.infer.headers import Header, Kind, find_header
from cwenv.tables.infer.kinds import KINDS
from cwenv.tables.infer.unread import lack_of_times, tell_unread
from cwenv.tables.layout import Layout
from cwenv.tables.layout_file import layouts_for
from cwenv.tables.pages.body import Body
from cwenv.tables.pages.splits import MAX_TABLE_BYTES, Split, splits

_SAMPLE_ROWS = 200
_MOST_PASSES = 60  # each finds every row with one kind of fault
_FAULTS_SHOWN = 8

Result = TypeVar("Result")


def read_table(
    path: StrPath, kind: Kind, apply: Callable[[Columns], Result], *given: Any, **how: Any
) -> Result:
    """What `apply` makes of the file, with its findings as warnings. The rest is `Reading`'s."""
    reading = Reading(path, kind, *given, **how)

    def pointing(message: str) -> str:
        if not reading.header or kind.name not in KINDS:
            return message
        saved = reading.header.given.source
        words = ["callwindow", "inspect", os.fspath(path), *["--layout", saved] * bool(saved)]
        gap = "\n" if "\n" in message else " "
        return f"{message}{gap}See `{printable(shlex.join(words))}`."

    try:
        result = reading.read(apply)
    except InputError as error:
        raise InputError(pointing(str(error))) from None
    for note in dict.fromkeys(reading.findings.notes):
        warn(pointing(note))
    return result


@dataclass
class Reading:
    """One file. What was found stays to be seen, even where reading fails."""

    path: StrPath
    kind: Kind
    columns: Mapping[str, str] | None = None
    date_order: str | None = None
    encoding: str | None = None
    skip_bad_rows: bool | None = False  # with None, errors do not offer it
    layout: StrPath | Iterable[StrPath] | None = None  # saved ones, for any kinds of table
    time_zone: str | None = None
    header: Header | None = field(default=None, init=False)
    page: Columns | None = field(default=None, init=False)
    chosen: Layout | None = field(default=None, init=False)
    findings: Findings = field(default_factory=Findings, init=False)

    def read(self, apply: Callable[[Columns], Result]) -> Result:
        page, header, unsplit = self._open()
        total = len(page) + len(unsplit)
        rows = [row for fault in unsplit for row in fault.rows]
        faults = [RowError(str(unsplit[0]), rows)] if unsplit else []
        if faults and not (self.skip_bad_rows and len(page)):
            raise self._refusal(faults[0], total)
        while True:
            self.findings = page.findings.copy()  # a pass that fails leaves no trace in the next
            if skipped := total - len(page):
                self.findings.unread.append(f"{skipped:,} faulty row{'s' * (skipped != 1)}")
            trial = replace(page, findings=self.findings)
            try:
                self.chosen = infer(trial, header)
                result = apply(bind(trial, self.chosen))
                break
            except RowError as fault:
                if self.skip_bad_rows:
                    fault.rows.update(*(page.together.get(row, ()) for row in set(fault.rows)))
                kept = [index for index, row in enumerate(page.rows) if row not in fault.rows]
                may_skip = self.skip_bad_rows and len(faults) < _MOST_PASSES
                if not may_skip or not 0 < len(kept) < len(page):
                    raise self._refusal(fault, total) from None
                faults.append(fault)
                page = page.select(kept)
        if faults:
            _tell_faults(trial, faults, total)
        return result

    def _refusal(self, fault: RowError, total: int) -> InputError:
        """Leaving rows out is offered only for a few: where many fail, the columns are at fault."""
        count = len(fault.rows)
        message = str(fault)
        if count > 1:
            message += f" Such a fault is in {rows_phrase(sorted(fault.rows))}."
        if self.skip_bad_rows is False and 0 < count < total and count <= max(3, total // 10):
            message += " To leave faulty rows out, give --skip-bad-rows."
        return InputError(message)

    def _givens(self) -> list[Layout]:
        """The saved layouts of this kind, or else one that has only what the options say."""
        kind = self.kind
        if self.date_order not in (None, *DATE_ORDERS):
            raise InputError(f"--date-order must be dmy, mdy or ymd, not {self.date_order!r}.")
        saved = layouts_for(kind, self.layout, self.columns or {})
        names = {header_key(name): name for name in (*kind.usual, *kind.choices)}
        plain = Layout(kind.name, sheet=kind.sheet)
        for name, text in {} if saved else (self.columns or {}).items():
            if not (known := names.get(header_key(name))):
                hint = suggest(name, names.values())
                raise InputError(f"--column: a table of {kind.what} has no field {name!r}. {hint}")
            # An empty header leaves the field unread.
            plain.columns |= {kind.choices.get(known, known): (text,)} if text else {known: ()}
        for given in (*saved, plain):
            if self.date_order and "dates" not in given.formats:
                given.formats["dates"] = self.date_order
                given.reasons["formats", "dates"] = "given with --date-order"
        return [*saved, plain]

    def _open(self) -> tuple[Columns, Header, list[RowError]]:
        split, header, top, later = self._find()
        kind = self.kind
        top += islice(split.rows, _SAMPLE_ROWS)
        kept = sorted({column for columns in header.matches.values() for column in columns})
        places = {header.labels[column]: column for column in kept}
        layout = replace(
            header.given,
            sheet=split.sheet.name if split.sheet else "",
            separator=split.separator,
            encoding=split.code_page,
            header_row=header.number,
        )
        headers = {label: header.cells[column] or label for label, column in places.items()}
        page = Columns(split.source, layout, headers, {label: [] for label in places}, [], places)
        page.time_zone = self.time_zone
        page.findings = self.findings
        self.header = header
        self.page = page
        if split.sheet and not header.fits:
            split.sheet.check_header(split.source)
        lacks = [lack_of_times(header, top[header.number :]), "" if header.fits else header.lack()]
        if any(lacks):
            lack = " Also, ".join(filter(None, lacks))
            raise InputError(f"{split.source}, row {header.number}: {lack}")
        matches = [(base_of(name), c) for name, found in header.matches.items() for c in found]
        needed = [[column for base, column in matches if base in group] for group in kind.needs]
        body = Body(page, header.cells, needed)
        body.read(chain(top, split.rows), kind.max_rows, kind.what)
        tell_unread(page, header, body.others)
        if split.sheet:
            page = self.page = split.sheet.without_continuations(page)
            split.sheet.check(page)
        for other in later if split.sheet and split.sheet.name != kind.sheet else ():
            if find_header([], other.rows, kind, header.given).fits and other.sheet:
                self.findings.unread.append(f"the sheet {other.sheet.name!r}")
                self.findings.notes.append(
                    f"{other.source} also holds {kind.what} and was left out. Only the first such "
                    f"sheet is read ({page.source}): copy the rows there to use them."
                )
        return page, header, body.faults

    def _find(self) -> tuple[Split, Header, list[list[str]], Iterator[Split]]:
        """The first header that fits, or the nearest miss, with its first rows and later splits."""
        givens = self._givens()
        data = read_bytes(self.path, MAX_TABLE_BYTES)
        nearest = None
        failure = None
        for given in givens:
            self.findings.notes.clear()
            later = splits(self.path, data, self.encoding, given, self.findings.notes.append)
            for split in later:
                top: list[list[str]] = []
                try:
                    header = find_header(top, split.rows, self.kind, given)
                except InputError as error:  # stray quotes may make sense at another separator
                    failure = failure or error
                    continue
                is_spare = len(givens) > 1 and not given.source
                # Beside a layout, only a table with our own headers is read without it.
                if header.fits and (not is_spare or set(header.cells) <= set(self.kind.fields)):
                    return split, header, top, later
                is_nearer = not nearest or header.score > nearest[1].score
                if any(header.cells) and is_nearer and not is_spare:
                    nearest = split._replace(rows=iter(())), header, top, later
        if failure or not nearest:
            empty = InputError(f"{self.path} is empty. It should hold a table of {self.kind.what}.")
            raise failure or empty
        return nearest


def _tell_faults(page: Columns, faults: list[RowError], total: int) -> None:
    count = sum(len(fault.rows) for fault in faults)
    lines = [f"left out {count:,} of {total:,} rows as faulty."]
    for fault in faults:
        cause = str(fault).removeprefix(f"{page.source}, ")
        lines.append(f"  {rows_phrase(sorted(fault.rows))}, as in {cause}")
        page.findings.left_out |= dict.fromkeys(fault.rows, f"as faulty, as in {cause.rstrip('.')}")
    if rest := sorted(row for fault in faults[_FAULTS_SHOWN:] for row in fault.rows):
        lines[_FAULTS_SHOWN + 1 :] = [f"  {rows_phrase(rest)} with other faults."]
    page.note("\n".join(lines))
