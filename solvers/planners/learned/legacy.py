"""What planner weights of format version 1 mean. It must go on giving the rosters that it gave.

A network prices each hour from the observation of `cwenv/Windows-v0`. In one pass, each engineer
takes the dearest hours that are left.
"""

import numpy as np

from cwenv.envs.builder import Builder
from cwenv.envs.setting import Form
from cwenv.envs.windows_observation import Outline
from cwenv.rostering.staffing import Shift
from cwenv.support.limits import MAX_DELAY_HOURS, MAX_ENGINEERS
from solvers.planners.learned.choice import best_line
from solvers.support.network import Floats, Network

SIZES = (10, 8, 1)
# After the network come a direct weight for each feature, and then the weights of a window's
# parts: the delay before it, its first hours, the hours after it, and a day on after a day off.
_PARTS = 4
SHAPE = (Network.size(SIZES) + SIZES[0] + _PARTS,)

_LAGS = np.arange(-MAX_DELAY_HOURS, 32)


def shifts(builder: Builder, weights: Floats) -> list[Shift]:
    outline = Outline(builder)
    form = Form("structured", outline.shapes, 0)
    caps = np.array(builder.district.caps, float)
    hired = np.zeros(len(caps))
    while not builder.done:
        # Homes fill side by side, so that each sees its neighbours' cover grow.
        filled = (hired + 0.5) / np.maximum(caps, 1e-9)
        home = builder.home = int(np.where(builder.room() > 0, filled, np.inf).argmin())
        near = sorted((home, *builder.district.network.neighbours[home]))
        worth = _window_worth(form(outline.flat()), home, near, hired[home], caps[home], weights)
        builder.hire(*best_line(builder.staffing, builder.place().carry, worth, weights[-1]))
        hired[home] += 1
    return builder.shifts


def _window_worth(
    seen: dict[str, Floats], home: int, near: list[int], hired: float, cap: float, weights: Floats
) -> Floats:
    """The worth of a window that opens at each hour of each day."""
    window = 24 * seen["setting"][0]
    delay = round(MAX_DELAY_HOURS * seen["setting"][1])
    peak = seen["setting"][3] / (1 - seen["setting"][3])
    total = seen["setting"][4] * MAX_ENGINEERS
    # In a large district, counts are scaled to those of the usual size.
    crowd = max(1.0, cap / 12)
    calls = seen["demand"][home] * peak / crowd
    cover = seen["cover"][home] * total / crowd
    nearby = seen["cover"][near].sum(0) * total / crowd - cover
    around = (np.arange(len(calls))[:, None] + _LAGS) % len(calls)

    def mean_over(values: Floats, first: int, last: int) -> Floats:
        return values[around[:, MAX_DELAY_HOURS + first : MAX_DELAY_HOURS + last + 1]].mean(1)

    reach = cover + mean_over(np.maximum(cover - np.roll(cover, 1), 0), 1, max(delay, 1)) * delay
    features = [
        reach,
        np.minimum(reach, 1),
        mean_over(cover, -6, -1),
        mean_over(cover, 1, 6),
        (np.roll(cover, 24) + np.roll(cover, -24)) / 2,
        mean_over(nearby, -2, 4) / 2,
        mean_over(calls, -8, 0) * 8,
        mean_over(calls, 1, 8) * 8,
        np.full(len(calls), hired / max(cap, 1)),
        np.full(len(calls), window / 12),
    ]
    rows = np.stack(features, axis=1, dtype=np.float32)
    size = Network.size(SIZES)
    log_price = Network(SIZES, weights[:size]).scores(rows) + rows @ weights[size:-_PARTS]
    price = calls * np.exp(np.maximum(log_price - log_price.max(), -50))
    inside = np.clip(window - _LAGS, 0, 1) * (_LAGS >= 0)
    early, opening, after = weights[-_PARTS:-1]
    shape = inside + (1 + early) * ((-delay <= _LAGS) & (_LAGS < 0))
    shape += opening * inside * (_LAGS < 3) + after * ((window <= _LAGS) & (window + 4 > _LAGS))
    return price[around] @ shape
