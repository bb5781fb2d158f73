"""The learned planner: a network prices each hour, and each engineer takes the dearest hours left.

It acts through the choices of `cwenv/Windows-v0`, in one pass, and never runs the Board.
"""

from collections.abc import Iterator

import numpy as np

from cwenv.envs.builder import FIRST_HOME, FIRST_HOUR, FIRST_WEEK, HOURS, WEEKS, Builder
from cwenv.envs.setting import Form
from cwenv.model.roster import Roster
from cwenv.rostering.patterns import ROSTER_DAYS, pattern_numbers
from cwenv.support.atomic import StrPath
from cwenv.support.limits import MAX_DELAY_HOURS, MAX_ENGINEERS
from solvers.planners.request import Plan, Request
from solvers.support.network import Floats, Network
from solvers.support.weights import SHIPPED, read_weights

SIZES = (10, 8, 1)
# After the network come a direct weight for each feature, and then the weights of a window's
# parts: the delay before it, its first hours, the hours after it, and a day on after a day off.
_PARTS = 4
SHAPE = (Network.size(SIZES) + SIZES[0] + _PARTS,)

_AROUND = (np.arange(HOURS)[:, None] + np.arange(-MAX_DELAY_HOURS, 32)) % HOURS


def plan(request: Request, path: StrPath = SHIPPED / "windows.npz") -> Plan:
    weights = read_weights(path, "windows", {1: {"weights": SHAPE}}).arrays["weights"]
    roster = build(Builder(request.district, request.after), weights)
    return Plan(roster, "learned", in_sample=request.district.trips is not None)


def build(builder: Builder, weights: Floats) -> Roster:
    for action in actions(builder, weights):
        builder.step(action)
    return builder.staffing.roster(sorted(builder.shifts, key=lambda shift: shift[:2]))


def actions(builder: Builder, weights: Floats) -> Iterator[int]:
    """Each action of an episode. The caller takes it before asking for the next."""
    form, staffing = Form("structured", builder.shapes, 0), builder.staffing
    hired = np.zeros(builder.shapes["room"])
    shares = np.array(builder.district.caps, float)
    while not builder.done:
        seen = form(builder.observation())
        # Homes fill side by side, so that each sees its neighbours' cover grow.
        filled = (hired + 0.5) / np.maximum(shares, 1e-9)
        home = int(np.where(builder.mask()[FIRST_HOME:], filled, np.inf).argmin())
        yield FIRST_HOME + home
        worth = _window_worth(seen, home, hired[home], shares[home], weights)
        best, choice = -np.inf, (0, 0)
        for hours in staffing.hour_ranges():
            days = staffing.fullest(hours[0], builder.place().carry)
            fresh = days & ~np.roll(days, 1, axis=1)
            scores = (days + fresh * weights[-1]) @ worth[:, hours.start : hours.stop]
            pattern, hour = np.unravel_index(scores.argmax(), scores.shape)
            if scores[pattern, hour] > best:
                best, choice = (
                    scores[pattern, hour],
                    (hours[hour], int(pattern_numbers(days[pattern]))),
                )
        yield FIRST_HOUR + choice[0]
        yield FIRST_WEEK + choice[1] % WEEKS
        yield FIRST_WEEK + choice[1] // WEEKS
        hired[home] += 1


def _mean_over(values: Floats, first: int, last: int) -> Floats:
    return values[_AROUND[:, MAX_DELAY_HOURS + first : MAX_DELAY_HOURS + last + 1]].mean(1)


def _window_worth(
    seen: dict[str, Floats], home: int, hired: float, cap: float, weights: Floats
) -> Floats:
    """The worth of a window that opens at each hour of each day."""
    window, delay = 24 * seen["setting"][0], round(MAX_DELAY_HOURS * seen["setting"][1])
    peak, total = seen["setting"][3] / (1 - seen["setting"][3]), seen["setting"][4] * MAX_ENGINEERS
    # In a large district, counts are scaled to those of the usual size.
    crowd = max(1.0, cap / 12)
    calls, cover = seen["demand"][home] * peak / crowd, seen["cover"][home] * total / crowd
    near = seen["cover"][max(0, home - 1) : home + 2].sum(0) * total / crowd - cover
    reach = cover + _mean_over(np.maximum(cover - np.roll(cover, 1), 0), 1, max(delay, 1)) * delay
    rows = np.stack(
        [
            reach,
            np.minimum(reach, 1),
            _mean_over(cover, -6, -1),
            _mean_over(cover, 1, 6),
            (np.roll(cover, 24) + np.roll(cover, -24)) / 2,
            _mean_over(near, -2, 4) / 2,
            _mean_over(calls, -8, 0) * 8,
            _mean_over(calls, 1, 8) * 8,
            np.full(HOURS, hired / max(cap, 1)),
            np.full(HOURS, window / 12),
        ],
        axis=1,
        dtype=np.float32,
    )
    size = Network.size(SIZES)
    log_price = Network(SIZES, weights[:size]).scores(rows) + rows @ weights[size:-_PARTS]
    price = calls * np.exp(np.maximum(log_price - log_price.max(), -50))
    lag = np.arange(-MAX_DELAY_HOURS, 32)
    inside = np.clip(window - lag, 0, 1) * (lag >= 0)
    early, opening, after = weights[-_PARTS:-1]
    shape = inside + (1 + early) * ((lag >= -delay) & (lag < 0))
    shape += opening * inside * (lag < 3) + after * ((lag >= window) & (lag < window + 4))
    return (price[_AROUND] @ shape).reshape(ROSTER_DAYS, 24)
