"""Run a reader over a table: stop at a faulty row, or leave such rows out and count them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from cwenv.support.errors import InputError, warn
from cwenv.tables.columns import Columns, RowError, rows_phrase

_MOST_PASSES = 60  # each finds every row with one kind of fault
_KINDS_SHOWN = 8

Result = TypeVar("Result")


def read_rows(
    table: Columns,
    read: Callable[[Columns], Result],
    known: Sequence[RowError],
    skip_bad_rows: bool | None,
) -> Result:
    """What `read` gives, and its notes as warnings. `known` faults are of rows not in `table`."""
    total = len(table) + len(known)
    faults = [RowError(str(known[0]), set().union(*(one.rows for one in known)))] if known else []
    if faults and not (skip_bad_rows and len(table)):
        raise _refusal(faults[0], total, skip_bad_rows)
    while True:
        # A pass that fails must leave no trace in the next.
        trial = replace(
            table, headers=dict(table.headers), cells=dict(table.cells), notes=list(table.notes)
        )
        try:
            result = read(trial)
            break
        except RowError as fault:
            if skip_bad_rows:
                fault.rows |= {one for row in fault.rows for one in table.together.get(row, ())}
            kept = [index for index, row in enumerate(table.rows) if row not in fault.rows]
            if not skip_bad_rows or not 0 < len(kept) < len(table) or len(faults) == _MOST_PASSES:
                raise _refusal(fault, total, skip_bad_rows) from None
            faults.append(fault)
            table = table.select(kept)
    for note in dict.fromkeys(trial.notes):
        warn(note)
    if faults:
        warn(_left_out(table.source, faults, total))
    return result


def _refusal(fault: RowError, total: int, skip_bad_rows: bool | None) -> InputError:
    """Leaving rows out is offered only for a few: where many fail, the cause is in the columns."""
    count = len(fault.rows)
    message = str(fault)
    if count > 1:
        message += f" Such a fault is in {rows_phrase(sorted(fault.rows))}."
    if skip_bad_rows is False and 0 < count < total and count <= max(3, total // 10):
        message += " To leave faulty rows out, give --skip-bad-rows."
    return InputError(message)


def _left_out(source: str, faults: Sequence[RowError], total: int) -> str:
    count = sum(len(fault.rows) for fault in faults)
    lines = [f"{source}: left out {count:,} of {total:,} rows as faulty."]
    for fault in faults[:_KINDS_SHOWN]:
        cause = str(fault).removeprefix(f"{source}, ")
        lines.append(f"  {rows_phrase(sorted(fault.rows))}, as in {cause}")
    if rest := sorted(row for fault in faults[_KINDS_SHOWN:] for row in fault.rows):
        lines.append(f"  {rows_phrase(rest)} with other faults.")
    return "\n".join(lines)
