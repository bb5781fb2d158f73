"""Weights files: plain arrays in an npz archive, with a kind and a version. No pickle is read.

A version stands for a kind's features as well as its arrays, since weights mean nothing without
them. Each reader says which versions it knows, and what arrays each has.
"""

import io
import json
import math
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from cwenv.support.atomic import StrPath, writing
from cwenv.support.errors import InputError
from cwenv.tables.decoding import read_bytes

Kind = Literal["dispatch", "windows"]
Shapes = Mapping[str, tuple[int, ...]]  # of one version's arrays, by name

FORMAT = "callwindow-weights"
SHIPPED = Path(__file__).parent / "shipped"

_MAX_BYTES = 16 * 2**20
_USES = {"dispatch": "--policy", "windows": "--planner"}


class Weights(NamedTuple):
    version: int
    arrays: dict[str, np.ndarray]
    header: dict[str, Any]


def write_weights(
    path: StrPath,
    kind: Kind,
    version: int,
    arrays: Mapping[str, np.ndarray],
    about: Mapping[str, object],
) -> None:
    header = json.dumps({"format": FORMAT, "version": version, "kind": kind, **about})
    with writing(path) as file:
        np.savez_compressed(
            file, allow_pickle=False, header=np.frombuffer(header.encode(), np.uint8), **arrays
        )


def read_weights(path: StrPath, kind: Kind, versions: Mapping[int, Shapes]) -> Weights:
    """A file of any of these versions, with the arrays that its version names."""
    data = read_bytes(path, _MAX_BYTES)
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if "policy.pth" in archive.namelist():
            raise InputError(
                f"{path} is a Stable-Baselines3 model, and loading one runs its code. "
                "If you trust it, use `callwindow compare --run-sb3-model`."
            )
        header = json.loads(_array(archive, "header").tobytes())
        if header["format"] != FORMAT:
            raise ValueError("another format")
        if header["kind"] != kind:
            raise InputError(
                f"{path} holds {header['kind']} weights. Give it to {_USES[header['kind']]}."
            )
        version = header["version"]
        if version not in versions:
            raise InputError(
                f"{path} holds weights of version {version!r}, but this callwindow "
                f"reads up to version {max(versions)}. Upgrade it, or train again."
            )
        shapes = versions[version]
        arrays = {name: _array(archive, name) for name in shapes}
    except InputError:
        raise
    except Exception as error:  # zip, zlib, NumPy and JSON each have their own
        raise InputError(
            f"{path} is damaged, or is not a weights file from `callwindow train`."
        ) from error
    for name, array in arrays.items():
        if array.shape != shapes[name] or array.dtype != np.float32:
            raise InputError(
                f"{path}: {name} must be float32 of shape {shapes[name]}, "
                f"not {array.dtype} of shape {array.shape}. Train again."
            )
        if not (np.abs(array) < 1e9).all():
            raise InputError(
                f"{path}: {name} holds numbers that are not finite or are huge. Train again."
            )
    return Weights(version, arrays, header)


def _array(archive: zipfile.ZipFile, name: str) -> np.ndarray:
    """One array, with no more memory taken than its stored size allows."""
    with archive.open(f"{name}.npy") as member:
        stream = io.BytesIO(member.read(_MAX_BYTES))
    if np.lib.format.read_magic(stream) != (1, 0):
        raise ValueError("an unknown npy version")
    shape, fortran, dtype = np.lib.format.read_array_header_1_0(stream)
    flat = np.frombuffer(stream.read(), dtype, math.prod(shape))
    return flat.reshape(shape, order="F" if fortran else "C").copy()
