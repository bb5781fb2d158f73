"""A replay in words and figures, for where there is no terminal."""

from typing import Any

from rich import box
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from cwenv.model.kpis import LABELS
from cwtui.app.drawing.graphs import figure
from cwtui.app.playback.moment import Moment
from cwtui.app.playback.player import Player
from cwtui.app.playback.reasons import story

_MOST_LISTED = 10


def _moments(player: Player) -> list[Moment]:
    return [now for now in (player.now, player.rival_now) if now]


def as_json(player: Player) -> Any:
    """The keys of `run --json`, in a list if there are two replays."""
    found = [
        now.kpis | {"in_sample": now.episode.header.about.in_sample} for now in _moments(player)
    ]
    return found if player.rival else found[0]


def summary(player: Player) -> RenderableType:
    moments, episode = _moments(player), player.episode
    sides = ("Left: ", "Right: ") if player.rival else ("",)
    parts: list[RenderableType] = []
    for side, now in zip(sides, moments, strict=True):
        sample = now.episode.sample.capitalize()
        parts += [Text(side + now.episode.title, "bold"), Text(f"{sample}.")]
    span = f"{episode.header.horizon.days} days from {episode.header.horizon.first_day}"
    if not (player.at_end and all(now.episode.replay.whole for now in moments)):
        cut = ", where the replay is cut off" * player.at_end
        span += f", as far as {episode.when(player.now.t)}{cut}"
    table = Table("", box=box.SIMPLE, show_header=bool(player.rival), pad_edge=False)
    for side in sides:
        table.add_column(side.rstrip(": "), justify="right")
    for key, label in LABELS.items():
        table.add_row(label, *(figure(now.kpis[key]) for now in moments))
    parts += [Text(span), table]
    if player.rival:
        parts.append(Text(f"Decisions that differ: {len(player.differences):,}"))
    else:
        parts += map(Text, _uncovered(player.now))
    return Group(*parts)


def _uncovered(now: Moment) -> list[str]:
    episode, count = now.episode, now.uncovered()
    events = [episode.replay[n] for n in episode.replay.uncovered[: min(count, _MOST_LISTED)]]
    lines = [f"{episode.when(event.start)}  {story(episode, event)}" for event in events]
    return lines + [f"and {count - len(lines):,} more uncovered"] * (count > len(lines))
