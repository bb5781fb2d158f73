"""The benchmark's tasks. Each name is a suite to train on.

A task never changes once it is released. A change makes a new version, under a new name.
"""

from typing import NamedTuple

from cwenv.config.loading import Options

_PRICES = {"day_off": 3}
_PRACTICE: Options = {"district": "two-city", "practice": True}
# Four times the changes of `typical`, and none known before the call.
_LATE_NEWS = {
    "departure_minutes": (-800, -328, -96, -8, 84, 492, 1196, 1920),
    "cancelled": 0.12,
    "extra": 0.12,
    "known_hours": (3, 3),
}


class Task(NamedTuple):
    """One district with these options, or with `unseen` the suites `train` and `test` with them."""

    about: str
    options: Options
    unseen: bool = False


def _task(about: str, options: Options, *, unseen: bool = False, **prices: float) -> Task:
    return Task(about, options | {"costs": _PRICES | prices}, unseen)


TASKS = {
    "paper-v1": _task("the paper's two cities", {"district": "two-city"}),
    "paper-three-v1": _task("the paper's three cities", {"district": "three-city"}),
    "practice-v1": _task("kept days off, the van out and disruption", _PRACTICE),
    "short-crew-v1": _task("too few engineers", _PRACTICE | {"engineers": (6, 6)}),
    "extra-board-v1": _task(
        "a finite extra board",
        _PRACTICE | {"engineers": (8, 8), "extra_board": (1, 1)},
        unfilled=20,
    ),
    "in-turn-v1": _task("calling in turn", _PRACTICE | {"in_turn": True}),
    "late-news-v1": _task("a bad line-up", _PRACTICE | {"disruption": _LATE_NEWS}),
    "unseen-v1": _task("networks never met", {"days": 14}, unseen=True),
}
