"""Compiling everything in one go, so that it happens once and can be announced."""

from contextlib import suppress
from pathlib import Path

_warm = False


def _marker() -> Path | None:
    from cwenv.jit import cache_folder, sources_digest

    folder = cache_folder()
    return folder and folder / f"complete-{sources_digest('solvers')}"


def needs_warm_up() -> bool:
    marker = _marker()
    return not _warm and not (marker and marker.exists())


def warm_up() -> None:
    """Compile what the commands use, unless the cache has it."""
    global _warm
    if not needs_warm_up():
        return
    from cwenv.options import load_district
    from cwenv.recording import Recorder
    from cwenv.scoring import Scorer
    from solvers.dispatchers.registry import load_policy
    from solvers.episodes import run_episode
    from solvers.planners.registry import plan_roster

    district = load_district(days=2)
    roster, trips = plan_roster(district, "always").roster, district.draw_trips(0)
    for name in _COMPILED:
        policy = load_policy(name)
        recorder = Recorder(run_episode(district, roster, trips, policy).board)
        run_episode(
            district,
            roster,
            trips,
            policy,
            on_action=lambda seen, action, to=recorder: (seen.mask, to.record(action)),
        )
        if name != "mip":
            Scorer(district, policy, [0]).uncovered(roster)
    _warm = True
    if marker := _marker():
        with suppress(OSError):
            marker.touch()


_COMPILED = ("fifo", "lookahead", "mip")
