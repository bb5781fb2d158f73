"""What the environments' keywords come to."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib.util import find_spec
from typing import Any

import numpy as np
from gymnasium import spaces

from cwenv.config import values
from cwenv.config.loading import load_district, stored_options
from cwenv.district import District
from cwenv.model.costs import Costs
from cwenv.model.roster import Roster
from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError, suggest

Shapes = Mapping[str, tuple[int, ...]]


def with_reward(district: District, costs: Costs | Mapping[str, float] | None) -> District:
    """The district with these weights over its prices. Unlike a price, a weight may be negative."""
    if costs is None:
        return district
    return replace(district, costs=replace(district.prices, **values.prices(costs)))


def with_prices(district: District, costs: Costs | Mapping[str, float] | None) -> District:
    """The district with these prices over its own, checked as `load_district` would."""
    if costs is None:
        return district
    prices = values.prices(district.prices) | values.prices(costs)
    return replace(district, costs=values.costs("costs", prices))


def later_options(district: District, roster: Roster | None = None) -> list[str]:
    """Those in use that a `v0` environment cannot show."""
    later = {
        "a cycle": district.planning.cycle,
        "keep_days_off": district.keep_days_off,
        "van_out": district.van_out,
        "disruption": district.disrupted,
        "a network that is not a line": not district.network.is_line,
        "a crew list": district.crew,
        "a finite extra board": district.has_extra_board,
        "in_turn": district.in_turn,
        "qualifications": any(engineer.qualified for engineer in roster or ()),
    }
    return [option for option, used in later.items() if used]


def refuse_later_options(name: str, district: District, roster: Roster | None = None) -> None:
    """The spaces of a `v0` environment never change, so it refuses what they cannot show."""
    if later := later_options(district, roster):
        raise InputError(f"cwenv/{name}-v0 cannot show {later[0]}. Use cwenv/{name}-v1.")


def resolve(
    district: District | StrPath, options: dict[str, Any]
) -> tuple[District, dict[str, Any]]:
    """The district, and what its file says, if it has one."""
    if not isinstance(district, District):
        if "column" in options:
            options["columns"] = options.pop("column")
        return load_district(district, **options), stored_options(district)
    if given := [name for name, value in options.items() if value is not None]:
        raise InputError(f"Give {', '.join(given)} to load_district, not beside a District.")
    return district, {}


class RenderModeError(InputError, TypeError):
    """Stable-Baselines3 asks for pictures, and tries again without them only on a TypeError."""


def check_render_mode(mode: str | None, modes: Sequence[str] = ("ansi",)) -> str | None:
    if mode is not None and mode not in modes:
        raise RenderModeError(f"render_mode is {' or '.join(map(repr, modes))}, not {mode!r}.")
    if mode == "rgb_array" and not find_spec("PIL"):
        raise RenderModeError("Pictures need an extra: pip install 'callwindow[video]'.")
    return mode


class Form:
    """Observations as one flat array, or as a dict of views on its parts."""

    def __init__(self, observation: str, shapes: Shapes, low: float) -> None:
        if observation not in (forms := ("flat", "structured")):
            raise InputError(f"Unknown observation {observation!r}. {suggest(observation, forms)}")
        self.flat = observation == "flat"
        ends = np.cumsum([np.prod(shape) for shape in shapes.values()], dtype=int).tolist()
        self.size: int = ends[-1]
        self._parts = [
            (name, slice(start, end), shape)
            for (name, shape), start, end in zip(shapes.items(), [0, *ends], ends, strict=False)
        ]
        self.space: spaces.Space[Any] = spaces.Box(low, 1, (self.size,), np.float32)
        if not self.flat:
            self.space = spaces.Dict(
                [(name, spaces.Box(low, 1, shape, np.float32)) for name, shape in shapes.items()]
            )

    def parts(self, flat: np.ndarray) -> dict[str, np.ndarray]:
        batch = flat.shape[:-1]
        return {name: flat[..., at].reshape(*batch, *shape) for name, at, shape in self._parts}

    def __call__(self, flat: np.ndarray) -> Any:
        return flat if self.flat else self.parts(flat)
