"""Whether each row's train ran as planned, was cancelled, or was an extra."""

import re

import numpy as np
from numpy.typing import NDArray

from cwenv.model.trips import CANCELLED, EXTRA, PLANNED
from cwenv.support.errors import first_few
from cwenv.tables.columns import CellError, Columns, is_nothing, name_key, optional_name, yes_or_no
from cwenv.tables.headers import base_of
from cwenv.tables.times.fields import END, LENGTH, START

STATUS_FIELDS = {
    "status": "train_status trip_status run_status running_status duty_status service_status "
    "operating_status schedule_relationship outcome disposition",
    "cancelled": "canceled cancel is_cancelled is_canceled cancelled_flag canceled_flag "
    "cancel_flag cancellation annulled canx cxl cancellation_code cancellation_reason",
    "extra": "is_extra extra_train extra_flag unscheduled ad_hoc",
    "ran": "operated did_run active",
}
CANCELLED_WORDS = re.compile(r"cancel|annul+ed|\b(?:canx|cxl|cnx|cncl|cxld|did not run)\b")

_NOT_WHOLLY = re.compile(r"\b(not?|un|part(ly|ial|ially)?)[ -]?(cancel|annul)|reinstat")
CANCELLED_CODE = re.compile(
    r"(?:c|cx|can|canc|cnl|cnld|dnr|annul\w*|void(?:ed)?|deleted|withdrawn|suspended|abolished"
    r"|dropped|scrubbed|inactive|ausfall|not? (?:run|running|operated|operating))"
)
_EXTRA = re.compile(r"(?:extra|added|additional|unscheduled|unplanned|ad.?hoc|special)\b.*")
_RAN_WORDS = (
    "ran|runs?|running|ok|on.?time|as planned|planned|scheduled|regular|normal|late|early"
    "|delayed|arrived|departed|completed?|done|finished|active|confirmed|operated|operating"
    "|actual|worked|closed|final|approved|en.?route|in transit|terminated|tied.up|relieved"
)
_RAN = re.compile(rf"(?:{_RAN_WORDS})\b.*")
# Whole cells only, for 'No crew' and 'Late inbound' are reasons to cancel.
_UNMARKED = re.compile(
    rf"{_RAN_WORDS}|non?|no\.|not?[ _-](?:cancel\w*|annul\w*|extra|applicable|set)"
)


def read_status(table: Columns) -> NDArray[np.int64]:
    """PLANNED, CANCELLED or EXTRA for each row, from whichever columns tell it."""
    status = np.full(len(table), PLANNED, np.int64)
    if table.has("status"):
        said = table.parsed("status", _status)
        if any(unknown := [one is None for one in said]):
            cells = table.cells["status"]
            words = dict.fromkeys(repr(cells[i][:30]) for i in np.flatnonzero(unknown))
            table.note(
                f"{table.named('status')} has {first_few(list(words), 4)} in "
                f"{table.count(unknown)}, which was taken to mean that the train ran. "
                "If it did not, write cancelled."
            )
        status[:] = [one or PLANNED for one in said]
    if table.has("extra"):
        status[np.array(table.parsed("extra", _is_marked)) & (status == PLANNED)] = EXTRA
    if table.has("cancelled"):
        status[np.array(table.parsed("cancelled", _is_marked))] = CANCELLED
    if table.has("ran"):
        status[np.logical_not(table.optional("ran", _answer, True))] = CANCELLED
    # A dispatcher's sheet has the word where the time would be.
    for name, cells in table.cells.items():
        if base_of(name) in (START, END):
            worded = {cell for cell in cells if cell >= "A"}
            if words := {cell: None for cell in worded if _status(cell) == CANCELLED}:
                status[[cell in words for cell in cells]] = CANCELLED
    return status


def without_untimed(table: Columns, status: NDArray[np.int64]) -> tuple[Columns, NDArray[np.int64]]:
    """Leave out the cancelled rows that do not tell when the train was to run."""
    cancelled = np.flatnonzero(status == CANCELLED).tolist()
    untimed = np.zeros(len(table), np.bool_)
    for bases in ((START, "time"), (END, LENGTH)):
        names = [name for name in table.cells if base_of(name) in bases and ":actual:" not in name]
        columns = [table.cells[name] for name in names if not name.endswith(("date", "offset"))]
        for index in cancelled if columns else ():
            untimed[index] |= not any(re.search(r"\d", cells[index]) for cells in columns)
    return table.without(untimed, "marked as cancelled, with no planned times."), status[~untimed]


def _status(text: str) -> int | None:
    word = name_key(optional_name(" ".join(text[:150].split()))).replace("_", " ")
    if _NOT_WHOLLY.search(word):
        return None
    if CANCELLED_WORDS.search(word) or CANCELLED_CODE.fullmatch(word.rstrip(".")):
        return CANCELLED
    if _EXTRA.fullmatch(word):
        return EXTRA
    return PLANNED if is_nothing(word) or _RAN.fullmatch(word) else None


def _is_marked(text: str) -> bool:
    """A reason or a date in such a column is as good as a yes."""
    answer = yes_or_no(optional_name(text[:100]))
    if answer is None:
        return not _UNMARKED.fullmatch(name_key(text[:100]))
    return answer


def _answer(text: str) -> bool:
    if (answer := yes_or_no(text)) is None:
        raise CellError("is neither yes nor no. Write one of them.")
    return answer
