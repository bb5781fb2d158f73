"""The strips above and below every view."""

from cwenv.support.clock import DAY
from cwtui.app.drawing import signs
from cwtui.app.drawing.text import Line, Span, inked, spread, width_of
from cwtui.app.playback.viewpoint import VIEWS
from cwtui.app.widgets.canvas import Canvas
from cwtui.app.widgets.lineup import latest


class TitleBar(Canvas):
    def draw(self, width: int, height: int) -> list[Line]:
        episode = self.episode
        t = self.now.t
        days = episode.header.horizon.days
        year = f" {episode.datetime(t).year}" if days > 300 or width > 120 else ""
        left = [Span(" callwindow ", "accent solid bold"), Span(f" {episode.title}")]
        right = [Span(f"{episode.day(t)}{year} {episode.hour(t)} ", "bold", "go_to")]
        if width >= 100:
            left.append(Span(f" · {', '.join(episode.options)}", "muted"))
            right.insert(0, Span(f"day {min(max(t // DAY + 1, 1), days)} of {days}  ", "muted"))
        return [inked(spread(left, right, width), "band")]


class TabBar(Canvas):
    """The views, and the one figure that matters most."""

    current = "board"

    def draw(self, width: int, height: int) -> list[Line]:
        tabs = []
        for number, name in enumerate(VIEWS if self.view.player.rival else VIEWS[:-1], 1):
            action = f"view('{name.lower()}')"
            if name.lower() == self.current:
                tabs.append(Span(f"[{number} {name}]", "accent bold chosen", action))
            else:
                tabs += [Span(f" {number} ", "muted", action), Span(f"{name} ", "", action)]
        sign = signs.UNCOVERED if self.now.uncovered() else signs.COVERED
        worst = []
        if unfilled := self.now.unfilled():
            worst = [
                Span(
                    f"{signs.UNFILLED.text} {unfilled:,} unfilled ", f"{signs.UNFILLED.ink} solid"
                ),
                Span(" "),
            ]
        for wording in self._wordings():
            score = worst + signs.captioned(sign, f"{wording} ", "uncovered(1)")
            if width_of(tabs + score) < width:
                return [spread(tabs, score, width)]
        return [spread(tabs, worst, width) if width_of(tabs + worst) < width else tabs]

    def _wordings(self) -> list[str]:
        """From the longest to the shortest. Each says what it counts."""
        uncovered = self.now.uncovered()
        decided = self.now.decided
        if not decided:
            return []
        if not uncovered:
            return [f"{decided:,} of {decided:,} trips covered", "all covered"]
        return [
            f"{uncovered:,} of {decided:,} trips uncovered ({uncovered / decided:.1%})",
            f"{uncovered:,} of {decided:,} uncovered",
            f"{uncovered:,} uncovered",
        ]


class Ticker(Canvas):
    """The latest event or news, and any word about the source."""

    def draw(self, width: int, height: int) -> list[Line]:
        line = [Span(" Everyone starts at home, fully rested.", "muted")]
        if (taken_up := self.episode.header.starts_at) is not None:
            line = [Span(f" The Board is taken up at {self.episode.when(taken_up)}.", "muted")]
        if self.episode.replay.whole and self.view.player.at_end:
            line = [Span(" The run is over. Space plays it again.", "muted")]
        elif self.now.seen and (news := latest(self.now, 1)):
            t, told = news[0]
            line = [Span(f" {self.now.soon(t)} ", "muted"), *told]
        notice = [Span(f" {self.view.notice} ", "delayed solid")] if self.view.notice else []
        return [spread(line, notice, width)]


class WarningBar(Canvas):
    """The first warning that has not been read."""

    def draw(self, width: int, height: int) -> list[Line]:
        unread = self.view.warnings[self.view.warnings_read :]
        if not unread:
            return []
        key = " w reads it " if len(unread) == 1 else f" w reads all {len(unread)} "
        line = spread([Span(f" ! {unread[0]}", "delayed")], [Span(key, "delayed solid")], width)
        return [inked(line, action="warnings")]
