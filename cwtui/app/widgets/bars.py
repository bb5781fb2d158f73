"""The strips above and below every view."""

from cwenv.support.clock import DAY
from cwenv.support.errors import printable
from cwtui.app.drawing import signs
from cwtui.app.drawing.text import Line, Span, inked, spread, width_of
from cwtui.app.playback.viewpoint import VIEWS
from cwtui.app.widgets.canvas import Canvas


class TitleBar(Canvas):
    def draw(self, width: int, height: int) -> list[Line]:
        episode, t = self.episode, self.now.t
        days = episode.header.horizon.days
        year = f" {episode.datetime(t).year}" if days > 300 or width > 120 else ""
        left = [Span(" callwindow ", "accent solid bold"), Span(f" {episode.title}")]
        right = [Span(f"{episode.day(t)}{year} {episode.hour(t)} ", "bold", "go_to")]
        if width >= 100:
            left.append(Span(f" · {printable(episode.rules.name)} rules", "muted"))
            right.insert(0, Span(f"day {min(max(t // DAY + 1, 1), days)} of {days}  ", "muted"))
        return [inked(spread(left, right, width), "band")]


class TabBar(Canvas):
    """The views, and the one figure that matters most."""

    current = "board"

    def draw(self, width: int, height: int) -> list[Line]:
        tabs = []
        for number, name in enumerate(VIEWS[: None if self.view.player.rival else -1], 1):
            action = f"view('{name.lower()}')"
            if name.lower() == self.current:
                tabs.append(Span(f"[{number} {name}]", "accent bold chosen", action))
            else:
                tabs += [Span(f" {number} ", "muted", action), Span(f"{name} ", "", action)]
        uncovered, decided = self.now.uncovered(), self.now.decided
        sign = signs.UNCOVERED if uncovered else signs.COVERED
        share = f" ({uncovered / decided:.1%})" if decided else ""
        for wording in (f" trips uncovered{share}", " uncovered", ""):
            score = signs.captioned(sign, f"{uncovered:,} of {decided:,}{wording} ", "uncovered(1)")
            if width_of(tabs + score) < width:
                return [spread(tabs, score, width)]
        return [tabs]


class Ticker(Canvas):
    """The latest event, and any word about the source."""

    def draw(self, width: int, height: int) -> list[Line]:
        now, episode = self.now, self.episode
        latest = [Span(" Everyone is at home, long rested.", "muted")]
        if episode.replay.whole and self.view.player.at_end:
            latest = [Span(" The episode is over. Space plays it again.", "muted")]
        elif now.seen:
            event = episode.replay[now.seen - 1]
            latest = [Span(f" {episode.hour(event.t)} ", "muted"), *signs.told(episode, event)]
        notice = [Span(f" {self.view.notice} ", "delayed solid")] if self.view.notice else []
        return [spread(latest, notice, width)]
