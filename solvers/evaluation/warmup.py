"""Compiling everything in one go, so that it happens once and can be announced."""

from contextlib import suppress
from pathlib import Path

_warm = False


def _marker() -> Path | None:
    from cwenv.support.jit import cache_folder

    folder = cache_folder("solvers")
    return folder and folder / "complete"


def needs_warm_up() -> bool:
    marker = _marker()
    return not _warm and not (marker and marker.exists())


def warm_up() -> None:
    """Compile what the commands use, unless the cache has it."""
    global _warm
    if not needs_warm_up():
        return
    from cwenv.board.board import Board
    from cwenv.config.loading import load_district
    from cwenv.replay.recording import Recorder
    from solvers.dispatchers.registry import POLICIES, load_policy
    from solvers.planners.registry import plan_roster

    district = load_district(days=2)
    board = Board(district, plan_roster(district, "always").roster, district.draw_trips(0))
    Recorder(board).record(int(board.decision().mask.argmax()))
    board.step(0)
    board.kpis()
    for name in POLICIES:
        load_policy(name).prepare()
    _warm = True
    if marker := _marker():
        with suppress(OSError):
            marker.touch()
