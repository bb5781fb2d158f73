"""A sizing as JSON."""

from typing import Any

from cwenv.config.options import settings_of
from solvers.experiments.sizing.results import Point, Sizing
from solvers.support.json_forms import by_home, roster_json

FORMAT = "callwindow-sizing"
VERSION = 2


def sizing_json(sizing: Sizing) -> dict[str, Any]:
    chosen = sizing.chosen
    horizon = sizing.district.horizon
    nothing = dict.fromkeys(_crew(sizing, sizing.points(None)[0]))
    return {
        "format": FORMAT,
        "version": VERSION,
        "district": sizing.district.name,
        "goal": "cheapest" if sizing.cheapest else "fewest",
        "target_pct": sizing.target,
        "window": sizing.window,
        "reached": chosen is not None,
        **(_crew(sizing, chosen) if chosen else nothing),
        "kpis": chosen and chosen.kpis,
        "in_sample": False,
        "planner": sizing.planner,
        "policy": sizing.policy,
        "seed": sizing.seed,
        "episodes": sizing.episodes,
        "max_engineers": sizing.max_engineers,
        "settings": {"start": horizon.first_day.isoformat(), "days": horizon.days}
        | settings_of(sizing.district),
        "curves": [_curve(sizing, window) for window in sizing.curves],
        "roster": chosen and roster_json(chosen.roster),
    }


def _curve(sizing: Sizing, window: float | None) -> dict[str, Any]:
    fewest = sizing.fewest(window)
    cheapest = sizing.best(window) if sizing.cheapest else None
    return {
        "window": window,
        "fewest": fewest and len(fewest.roster),
        "cheapest": cheapest and len(cheapest.roster),
        "points": [_crew(sizing, point) for point in sizing.points(window)],
    }


def _crew(sizing: Sizing, point: Point) -> dict[str, Any]:
    return {
        "engineers": len(point.roster),
        "by_home": by_home(sizing.district, point.roster),
        "coverage_pct": point.held_out.as_json(),
        "validation_coverage_pct": point.validation.as_json(),
        "assured_coverage_pct": point.assured,
        "cost": point.held_out_cost.as_json(),
        "validation_cost": point.validation_cost.as_json(),
    }
