"""Planners and policies by name. They are built on this package, so it knows them as plug-ins."""

from importlib.metadata import entry_points
from typing import Any

from cwenv.support.errors import InputError


def plugin(name: str) -> Any:
    for point in entry_points(group="callwindow", name=name):
        return point.load()
    raise InputError("To find planners and policies by name, install callwindow.")
