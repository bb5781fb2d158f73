"""A package's public names, each loaded on first use."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def loader(namespace: dict[str, Any], modules: Mapping[str, str]) -> Callable[[str], Any]:
    """A module `__getattr__`. `modules` gives the names that each submodule holds."""
    package = namespace["__name__"]

    def load(name: str) -> Any:
        for module, names in modules.items():
            if name in names.split():
                namespace[name] = getattr(import_module(f"{package}.{module}"), name)
                return namespace[name]
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return load
