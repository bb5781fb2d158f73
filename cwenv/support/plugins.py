"""Planners, policies and logs by name. They are built on what asks for them, so are plug-ins."""

from importlib.metadata import entry_points
from typing import Any

from cwenv.support.errors import InputError


def plugin(name: str) -> Any:
    for point in entry_points(group="callwindow", name=name):
        return point.load()
    raise InputError("To find planners, policies and files by name, install callwindow.")
