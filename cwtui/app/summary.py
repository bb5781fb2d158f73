"""A replay in words and figures, for where there is no terminal."""

from rich import box
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from cwenv.model.kpis import Kpis
from cwenv.model.wording import KPI_NAMES, price_words
from cwtui.app.drawing.graphs import figure
from cwtui.app.playback.differences import side_names
from cwtui.app.playback.moment import Moment
from cwtui.app.playback.player import Player
from cwtui.app.playback.stories import story

_MOST_LISTED = 10


def _moments(player: Player) -> list[Moment]:
    return [now for now in (player.now, player.rival_now) if now]


def as_json(player: Player) -> Kpis | list[Kpis]:
    """The keys of `run --json`, in a list if there are two replays."""
    found = [
        now.kpis | {"in_sample": now.episode.header.about.in_sample} for now in _moments(player)
    ]
    return found if player.rival else found[0]


def summary(player: Player) -> RenderableType:
    moments = _moments(player)
    episode = player.episode
    sides = side_names(episode, player.rival) if player.rival else ("",)
    parts: list[RenderableType] = []
    for now in moments:
        title = f"{now.episode.title} · {', '.join(now.episode.options)}"
        parts += [Text(title, "bold"), Text(f"{now.episode.sample.capitalize()}.")]
    span = f"{episode.header.horizon.days} days from {episode.header.horizon.first_day}"
    if not (player.at_end and all(now.episode.replay.whole for now in moments)):
        cut = ", where the replay is cut off" if player.at_end else ""
        span += f", as far as {episode.when(player.now.t)}{cut}"
    table = Table("", box=box.SIMPLE, show_header=bool(player.rival), pad_edge=False)
    for side in sides:
        table.add_column(Text(side), justify="right")
    for key, label in KPI_NAMES.items():
        table.add_row(label, *(figure(now.kpis[key]) for now in moments))
    parts += [Text(span), table, Text(price_words(episode.header.prices))]
    if player.rival:
        parts.append(Text(f"Decisions that differ: {len(player.differences):,}"))
    else:
        parts += map(Text, _uncovered(player.now))
    return Group(*parts)


def _uncovered(now: Moment) -> list[str]:
    episode = now.episode
    count = now.uncovered()
    lines = [
        f"{episode.when(episode.replay[number].start)}  {story(episode, number)}"
        for number in episode.replay.uncovered[: min(count, _MOST_LISTED)]
    ]
    if count > len(lines):
        lines.append(f"and {count - len(lines):,} more uncovered")
    return lines
