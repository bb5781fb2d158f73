"""The public names, signatures and flags, as JSON. Those of c50f001 were recorded so:

PYTHONPATH=RELEASE:. python tests/released/interface.py > tests/data/released/c50f001-names.json
"""

import argparse
import inspect
from enum import EnumMeta
from importlib import import_module

import gymnasium

import cwenv
import cwenv.audit
import solvers
from cwtui.cli.main import COMMANDS
from tests.released.cases_644c394 import print_record

# Users get these from a function, and never make one.
_HANDED_OUT = {"Comparison", "Decision", "District", "Episode", "Plan", "Sizing", "Training"}
_ONLY_MEMBERS = {
    "District": "name cities rules max_delay van_home trips caps draw_trips episode_trips horizon",
    "SavedModel": "name",
    "ObservingPolicy": "name",
}


def _signature(function):
    parameters = inspect.signature(function).parameters.values()
    named = [
        each for each in parameters if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]
    plain = (bool, int, float, str, tuple, type(None))
    return {
        "in order": [each.name for each in named if each.kind != each.KEYWORD_ONLY],
        "needs": [each.name for each in named if each.default is each.empty],
        "offers": [
            *(each.name for each in named),
            *("**" for each in parameters if each.kind == each.VAR_KEYWORD),
            *(f"{each.name}={each.default!r}" for each in named if isinstance(each.default, plain)),
        ],
    }


def _of_class(name, kind):
    fields = [*getattr(kind, "_fields", ()), *getattr(kind, "__dataclass_fields__", ())]
    inherited = {*dir(tuple), *dir(Exception), *dir(gymnasium.Wrapper)}
    members = {member for member in dir(kind) if member not in inherited} | set(fields)
    members = sorted(member for member in members if not member.startswith("_"))
    if kind.__name__ in _ONLY_MEMBERS:
        members = [member for member in members if member in _ONLY_MEMBERS[kind.__name__].split()]
    found = {f"{name} members": {"offers": members}}
    if kind.__name__ not in _HANDED_OUT and not issubclass(kind, Exception):
        found[name] = _signature(kind)
    for member in members:
        if callable(getattr(kind, member, None)):
            found[f"{name}.{member}"] = _signature(getattr(kind, member))
    return found


def _of_name(name, value):
    if isinstance(value, EnumMeta):
        return {name: {"offers": [f"{member.name}={member.value}" for member in value]}}
    if isinstance(value, type):
        return _of_class(name, value)
    if callable(value):
        return {name: _signature(value)}
    if isinstance(value, cwenv.RuleSet):
        return {name: {"offers": [f"{key}={field}" for key, field in vars(value).items()]}}
    if name in ("solvers.PLANNERS", "solvers.POLICIES"):
        return {name: {"offers": list(value)}}
    return {name: {"is": repr(value)}}


def _of_command(name):
    parser = argparse.ArgumentParser()
    import_module(f"cwtui.cli.{name}").add_arguments(parser)
    return {
        "in order": [action.dest for action in parser._actions if not action.option_strings],
        "needs": [action.dest for action in parser._actions if action.required],
        "offers": [flag for action in parser._actions for flag in action.option_strings],
    }


def interface():
    found = {f"callwindow {name}": _of_command(name) for name in ("live", *COMMANDS)}
    for module in (cwenv, cwenv.audit, solvers):
        for name in module.__all__:
            found |= _of_name(f"{module.__name__}.{name}", getattr(module, name))
    for name, spec in gymnasium.registry.items():
        if spec.namespace == "cwenv":
            found |= _of_class(name, gymnasium.envs.registration.load_env_creator(spec.entry_point))
    return found


if __name__ == "__main__":
    print_record(interface())
