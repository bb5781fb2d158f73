"""Made-up districts to train on, so that the weights carry over to districts never seen."""

from dataclasses import replace

import numpy as np

from cwenv.config import builtin
from cwenv.config.loading import load_district
from cwenv.district import District


def varied_district(number: int, random: np.random.Generator, rhythm_share: float) -> District:
    """The built-in districts by turns: half as they come, half with their settings drawn anew."""
    name = tuple(builtin.PAPER_DISTRICTS)[number % 2]
    if number % 4 < 2:
        return load_district(name)
    cities, rhythm = builtin.DISTRICTS[name]
    volume, length = random.uniform(0.5, 1.3), min(1.05, random.uniform(0.45, 1.4))
    rhythmic = random.random() < rhythm_share
    week = tuple(random.uniform(1 - 0.6 * rhythmic, 1, 7))
    lanes = [
        replace(
            lane,
            trips_per_week=lane.trips_per_week * volume,
            mean_hours=lane.mean_hours * length,
            by_hour=_daily_swell(random, random.uniform(0, 1.2) * rhythmic),
            by_weekday=week,
        )
        for lane in rhythm.lanes
    ]
    return load_district(
        cities=cities,
        lanes=lanes,
        beta=random.uniform(0.95, 1.3),
        window=float(random.choice([6, 8, 10, 12, 12, 24])),
        max_delay=int(random.choice([0, 1, 2, 2, 4])),
        van_hours=round(random.uniform(1.5, 3.5), 1),
        van_home=bool(random.random() < 0.08),
        rules=str(random.choice(["paper", "statute"])),
    )


def _daily_swell(random: np.random.Generator, depth: float) -> tuple[float, ...]:
    """One smooth rise and fall a day."""
    return tuple(np.exp(depth * np.cos(2 * np.pi * (np.arange(24) / 24 - random.random()))))
