"""The Board's state, as NumPy records. Times are minutes from the horizon's start.

Compiled functions take it as `board` (one record), `crew` and `trips` (arrays of records), and
`days` (every engineer's days on, end to end).
"""

from typing import Any, TypeAlias

import numba
import numpy as np

Record: TypeAlias = Any
Array: TypeAlias = Any
Extra: TypeAlias = tuple[Any, ...]  # a compiled policy's weights and scratch space

# Actions. Engineer i of the roster is FIRST_ENGINEER + i.
EXTRA_BOARD, VAN, HOLD, FIRST_ENGINEER = range(4)
# The decision at hand.
DISPATCH, RETURN, OVER = range(3)
# Where an engineer is. HOME includes the way there, once the time of getting home is known.
HOME, OUTBOUND, HELD = range(3)

NOBODY = -1
LONG_AGO = -(2**24)
NEVER = 2**62
# Each engineer's days are written out from this many before the horizon to this many after it,
# which is as far as any call or observation reaches.
DAYS_BEFORE, DAYS_AFTER = 4, 12


def record(**groups: str) -> np.dtype[Any]:
    """A record type from the field names of each NumPy type."""
    # Compiled arithmetic widens to 64 bits. NumPy's would overflow, so it starts there.
    wide = {"int8": "int64", "int32": "int64"} if numba.config.DISABLE_JIT else {}
    fields = [
        (name, wide.get(kind, kind)) for kind, names in groups.items() for name in names.split()
    ]
    return np.dtype((np.record, np.dtype(fields, align=True)))


BOARD = record(
    # `epoch` is the horizon's start on the clock; `due` is the least of the crew's.
    int64="epoch due uncovered delay_minutes vans held_minutes",
    int32="""end cities max_delay max_trip rest total limbo limbo_after streak_gap streak_limit
        long_rest seventh_rest notice away_notice max_hold lineup
        trips cursor now kind returning""",
    bool="van_home monthly vans_count limbo_extends_rest streak_by_gaps held_van_is_seventh",
)

# `city` is where they are or are bound for. `departs` and `arrives` are of the latest train or
# van; `trip` and `van` of the latest train out. `owed` is the long rest to be taken on getting
# home. `next_listed` is no part of the engineer: it links the latest shortlist.
ENGINEER = record(
    int64="due",
    int32="""home first_opening window days_at last_day
        place trip city van departs arrives rested_at owed
        streak streak_end hours limbo period_end next_listed""",
    bool="long_rest",
)

# From `engineer` on, what became of the trip. `held` and `by_van` tell of the way back.
TRIP = record(
    int32="departure length van engineer delay held",
    int8="origin destination",
    bool="from_home by_van",
)


def nothing() -> tuple[Record, Array, Array, Array]:
    """A state with no crew and no trips, to call a kernel with so that it loads."""
    board = np.zeros(1, BOARD)[0]
    board.kind = OVER
    return board, np.zeros(0, ENGINEER), np.zeros(0, TRIP), np.zeros(0, np.uint8)
