"""Whether each row's train ran as planned, was cancelled, or was an extra."""

import numpy as np

from cwenv.model.trips import CANCELLED, EXTRA, PLANNED
from cwenv.tables.apply.binding import flags, meanings
from cwenv.tables.columns import Columns, Minutes
from cwenv.tables.layout import MOMENTS

_CODES = {"ran": PLANNED, "cancelled": CANCELLED, "extra": EXTRA}


def read_status(table: Columns) -> Minutes:
    """From whichever columns tell it."""
    status = np.full(len(table), PLANNED, np.int64)
    if table.has("status"):
        status[:] = [_CODES[word] for word in meanings(table, "status", *_CODES, otherwise="ran")]
    if table.has("extra"):
        status[np.array(flags(table, "extra")) & (status == PLANNED)] = EXTRA
    if table.has("cancelled"):
        status[flags(table, "cancelled")] = CANCELLED
    if table.has("ran"):
        status[np.logical_not(flags(table, "ran", blank=True))] = CANCELLED
    # A dispatcher's sheet has the word where the time would be.
    for name in table.layout.words.keys() & table.cells.keys():
        if name.removesuffix("_time") in (*MOMENTS, "cancelled_in"):
            status[[cell == "cancelled" for cell in table.cells[name]]] = CANCELLED
    return status
