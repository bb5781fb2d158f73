"""Policies as users give them. They are kept so, and each worker loads its own."""

import os
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

from cwenv.board.decision import Decision
from cwenv.board.policy import Policy
from cwenv.support.errors import InputError
from solvers.dispatchers.registry import load_policy

# A name, a weights file, `module:name`, a loaded policy, or a function of a decision.
GivenPolicy = str | os.PathLike[str] | Policy | Callable[[Decision], int]


def listed(given: object) -> list[Any]:
    """One name or function where several may be given is a list of one."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(given)
    return [given]


def by_name(policies: Iterable[GivenPolicy]) -> dict[str, GivenPolicy]:
    """Each policy as it was given, once it is known to load."""
    given = [os.fspath(one) if isinstance(one, os.PathLike) else one for one in listed(policies)]
    names = []
    for policy in given:
        loaded = load_policy(policy)
        names.append(policy if isinstance(policy, str) else loaded.name)
    refuse_repeats("policy", names)
    return dict(zip(names, given, strict=True))


def refuse_repeats(kind: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"The {kind} {name} is given twice. Leave one out, or rename it.")
