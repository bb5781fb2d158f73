"""Finding a policy by its name."""

import os
import re
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cwenv.support.errors import InputError, brief, suggest

if TYPE_CHECKING:
    from cwenv.board.policy import Policy

_TABLE = {
    "fifo": "cwenv.board.policy:FIFO",
    "random": "solvers.dispatchers.random:POLICY",
    "lookahead": "solvers.dispatchers.lookahead:POLICY",
    "mip": "solvers.dispatchers.mip.rolling:POLICY",
    "learned": "solvers.dispatchers.learned.policy:POLICY",
    "hindsight": "solvers.dispatchers.mip.hindsight:POLICY",
}
POLICIES = tuple(_TABLE)

_REFERENCE = re.compile(r"[^\W\d][\w.]*:[\w.]+")


def load_policy(policy: "str | os.PathLike[str] | Policy | Callable[..., Any]") -> "Policy":
    """A policy from a built-in name, a weights file, `module:name`, or a function of a Decision."""
    from cwenv.board.policy import FunctionPolicy, Policy

    if isinstance(policy, Policy):
        return policy
    if callable(policy):
        return FunctionPolicy(getattr(policy, "__name__", type(policy).__name__), policy)
    if not isinstance(policy, str | os.PathLike):
        raise InputError(f"policy must be one name, file or function, not {brief(policy)}.")
    name = os.fspath(policy)
    if name in _TABLE:
        return _find(_TABLE[name])
    if name.endswith(".py"):
        raise InputError(f"Name the function in {name}, as {Path(name).stem}:my_policy.")
    if os.path.isfile(name) or name.endswith((".npz", ".zip")):
        from solvers.dispatchers.learned.policy import read_policy

        return read_policy(name)
    if not _REFERENCE.fullmatch(name):
        raise InputError(
            f"Unknown policy {name!r}. {suggest(name, POLICIES)} "
            "Your own is a weights file, or module:name."
        )
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())  # an installed command does not look there by itself
    try:
        target = _find(name)
    except Exception as error:
        raise InputError(
            f"Cannot load the policy {name}: {type(error).__name__}: {error}"
        ) from error
    if not (callable(target) or isinstance(target, Policy)):
        raise InputError(f"The policy {name} must be a function of a decision, not {target!r}.")
    return FunctionPolicy(name, target)


def _find(reference: str) -> Any:
    module, _, path = reference.partition(":")
    found = import_module(module)
    for attribute in path.split("."):
        found = getattr(found, attribute)
    return found
