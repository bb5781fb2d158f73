"""Saving episodes under way, and going back to them."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cwenv.board.state.truth import RECORDED, Progress
from cwenv.envs.kernels import Seat
from cwenv.envs.v1.batch import BatchV1
from cwenv.support import limits
from cwenv.support.errors import InputError
from cwenv.support.records import Array, dtype_of

Indices = int | slice | Sequence[int] | Array


@dataclass(frozen=True, eq=False)
class SavedState:
    """One episode or several, as they stood. `state[i]` and `state[[i, j]]` pick from them.

    It fits any environment, single or vector, that has the same districts and rosters.
    """

    fingerprint: str
    arrays: dict[str, Array]

    def __len__(self) -> int:
        return len(self.arrays["seats"])

    def __getitem__(self, indices: Indices) -> "SavedState":
        rows = rows_of(indices, len(self))
        return SavedState(self.fingerprint, {name: one[rows] for name, one in self.arrays.items()})


def rows_of(indices: Indices | None, count: int) -> Array:
    """Which of `count` rows are meant. None means all."""
    rows = np.arange(count)
    if isinstance(indices, int | np.integer | slice):
        return np.atleast_1d(rows[indices])
    if indices is None:
        return rows
    # NumPy takes an empty list to be of floats.
    return rows[np.asarray(indices)] if len(indices) else rows[:0]


class Keeper:
    """Saves and restores the episodes of one batch."""

    def __init__(self, batch: BatchV1) -> None:
        self._batch = batch
        self._fingerprint = _fingerprint(batch)

    def save(self, rows: Array, future: int | None = None) -> SavedState:
        if future is not None:
            return self._save_known(rows, limits.whole("future", future, 0, limits.MAX_SEED))
        episodes = self._batch.episodes
        # The two records are mostly empty, and are much the largest arrays.
        in_use = {
            "duties": episodes.progress["duties"][rows].max(initial=0),
            "taken": episodes.boards["decisions"][rows].max(initial=0),
        }
        arrays = {
            name: (table[:, : in_use[name]] if name in in_use else table)[rows]
            for name, table in self._tables().items()
        }
        return SavedState(self._fingerprint, arrays)

    def _save_known(self, rows: Array, seed: int) -> SavedState:
        """With a future drawn from the seed, and no trace of the true one."""
        batch = self._batch
        true = self.save(rows)
        batch.redraw(rows, seed)
        known = self.save(rows)
        self.restore(true, rows)
        seats = known.arrays["seats"].view(dtype_of(Seat))
        seats["seed"] = seats["next_seed"] = (np.arange(len(rows)) + seed) & limits.MAX_SEED
        seats["redrawn"] = True
        progress = known.arrays["progress"].view(dtype_of(Progress))
        progress["absence_seed"] = RECORDED
        # Rows that are no longer in use may still hold trips of the true episode.
        for row, (first, count) in enumerate(progress[["first", "trips"]].tolist()):
            queue = known.arrays["queues"][row]
            for unused in (known.arrays["trips"][row, count:], queue[:first], queue[count:]):
                unused.view(np.uint8)[:] = 0
        return known

    def restore(self, state: SavedState, rows: Array) -> None:
        if not isinstance(state, SavedState):
            raise InputError(f"A state comes from save_state(), and this is {type(state)}.")
        if state.fingerprint != self._fingerprint:
            raise InputError(
                "This state was saved with other districts, rosters or options, or by another "
                "release. Restore it in an environment that was made with the same keywords."
            )
        if len(state) not in (1, len(rows)):
            raise InputError(
                f"The state has {len(state):,} episodes, for {len(rows):,} environments. "
                "Give one for each, or one for all, such as state[0]."
            )
        for name, table in self._tables().items():
            saved = state.arrays[name]
            place: tuple[Array | slice, ...] = (rows, *map(slice, saved.shape[1:]))
            table[place] = saved

    def _tables(self) -> dict[str, Array]:
        """Every array that has a row for each environment."""
        batch = self._batch
        own = {name: table for name, table in batch.episodes._asdict().items() if len(table) > 1}
        tables = own | {"seats": np.asarray(batch.seats), "taken": batch.taken}
        return {name: _raw(table) for name, table in tables.items()}


def _raw(table: Array) -> Array:
    """NumPy copies records field by field, and plain bytes many times faster."""
    return table.view(f"V{table.itemsize}") if table.dtype.names else table


def _fingerprint(batch: BatchV1) -> str:
    digest = hashlib.sha256()
    starts = [table[-len(batch.sources) :] for table in batch.episodes]
    for table in map(np.asarray, (*starts, *batch.packed)):
        digest.update(f"{table.dtype} {table.shape}".encode())
        # Field by field, since the padding between them may hold anything.
        for column in [table[name] for name in table.dtype.names or ()] or [table]:
            digest.update(column.tobytes())
    return digest.hexdigest()
