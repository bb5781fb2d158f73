"""Infos as Gymnasium batches them: an array a key, and beside it which environments have it."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cwenv.model.costs import Costs
from cwenv.model.kpis import Kpis, from_totals
from cwenv.model.tally import Totals
from cwenv.support.records import Array

Flags = NDArray[np.bool_]
Infos = dict[str, Any]


@cache
def _layout() -> tuple[tuple[str, ...], list[bool]]:
    """Every KPI's key, and whether each is a count."""
    sample = from_totals(Totals(), 7, Costs())
    return tuple(sample), [isinstance(value, int) for value in sample.values()]


@cache
def _with_flags(keys: tuple[str, ...]) -> tuple[str, ...]:
    return (*keys, *("_" + key for key in keys))


def batched(keys: tuple[str, ...], columns: Iterable[Array], present: Flags) -> Infos:
    flags = present[None].repeat(len(keys), 0)
    return dict(zip(_with_flags(keys), [*columns, *flags], strict=True))


def batched_kpis(found: Sequence[Kpis], rows: Array, present: Flags) -> Infos:
    """`found` are those of the environments in `rows`, which `present` marks. The rest have 0.

    A large batch needs this at nearly every step, so it makes few calls to NumPy.
    """
    keys, counted = _layout()
    values = np.array([[*kpis.values()] for kpis in found], float).T
    amounts = np.zeros((len(counted), len(present)))
    counts = amounts.view(np.int64)  # a row is used as one or the other, and 0 is alike in both
    is_count = np.array(counted)[:, None]
    counts[:, rows] = np.where(is_count, values.astype(np.int64), values.view(np.int64))
    columns = [counts[row] if count else amounts[row] for row, count in enumerate(counted)]
    return batched(keys, columns, present)
