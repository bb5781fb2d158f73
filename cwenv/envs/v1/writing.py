"""Writing one field of an observation: divided by its unit, and kept from 0 to 1."""

import numpy as np

from cwenv.support.jit import inlined, unsigned
from cwenv.support.records import Array

Field = tuple[int, np.float32]  # its place in a row, and its scale


@inlined
def put(row: Array, field: Field, amount: float) -> None:
    scaled = np.float32(amount) * field[1]
    row[unsigned(field[0])] = min(max(scaled, np.float32(0)), np.float32(1))


@inlined
def add(row: Array, field: Field, amount: int) -> None:
    place = unsigned(field[0])
    row[place] = min(row[place] + np.float32(amount) * field[1], np.float32(1))
