"""The dispatcher's desk: the decision at hand in `callwindow play`."""

from cwenv.support.clock import duration, minutes
from cwenv.support.errors import printable
from cwtui.app.drawing import signs
from cwtui.app.drawing.graphs import hours
from cwtui.app.drawing.table import chosen
from cwtui.app.drawing.text import Line, Span, crop, fit, spread, widest, width_of
from cwtui.app.feeds.game import RIVALS, Game
from cwtui.app.feeds.messages import Choice, Question
from cwtui.app.playback.moment import State
from cwtui.app.playback.reasons import comes_next
from cwtui.app.widgets.canvas import Panel


class Desk(Panel, can_focus=True):
    heading = "Your call"
    game: Game | None = None

    def move(self, rows: int) -> None:
        if (game := self.game) and game.question:
            game.selected = min(max(game.selected + rows, 0), len(game.question.choices) - 1)

    def choose(self, place: int | None) -> None:
        if (game := self.game) and game.question:
            choices = game.question.choices
            game.choose(choices[min(game.selected if place is None else place, len(choices) - 1)])

    def body(self, width: int, height: int) -> list[Line]:
        if (game := self.game) is None:
            return []
        lines = self._ask(game, width, height)
        trips = self.now.decided
        self.note = [signs.UNCOVERED, Span(f" You {self.now.uncovered()}", "bold", "score")]
        for rival, name in RIVALS.items():
            count = game.uncovered_by(rival, trips)
            self.note.append(Span(f" · {name} {'…' if count is None else count}", "", "score"))
        return lines

    def _ask(self, game: Game, width: int, height: int) -> list[Line]:
        if game.over:
            return [
                [Span("That was the last call.", "bold")],
                [Span("c shows the score.", "muted")],
            ]
        if not self.view.player.at_end:
            return [
                [Span("This is the past.", "bold")],
                [Span("Enter returns to your call.", "muted")],
            ]
        if (question := game.question) is None:
            return []
        lines = self._question(question)
        for place in self.around(game.selected, len(question.choices), height - len(lines)):
            hinter = game.job.policy if place == game.hint else ""
            row = self._row(question, question.choices[place], hinter, width - 1)
            lines.append(chosen(row, width, place == game.selected, f"choose({place})"))
        return lines

    def _row(self, question: Question, choice: Choice, hinter: str, width: int) -> Line:
        """Where room is short the hint's label shrinks, and the delay is the last to be cut."""
        line = self._choice(question, choice)
        delay = [Span(f", {duration(choice.delay)} late", "delayed")] * bool(choice.delay)
        hint: Line = []
        for label in (f" {printable(hinter)} ", " hint ", "h") if hinter else ():
            hint = [Span(label, "accent solid")]
            if width_of(line + delay + hint) < width:
                break
        room = width - width_of(delay + hint) - bool(hint)
        return spread(crop(line, room) + delay, hint, width)

    def _question(self, question: Question) -> list[Line]:
        episode, trips = self.episode, self.episode.trips
        if (trip := question.trip) is not None:
            leaves, length = trips.departure[trip], trips.arrival[trip] - trips.departure[trip]
            return [
                [Span(f"Who drives {episode.trip_id(trip)} {episode.lane(trip)}?", "bold")],
                [Span(f"It leaves {episode.hour(leaves)} and takes {duration(length)}.", "muted")],
            ]
        engineer = question.choices[0].engineer or 0
        here, home = self.now.status(engineer).city, episode.header.homes[engineer]
        first, last = self._hold(question)
        homeward = sum(
            (trips.origin[trip], trips.destination[trip]) == (here, home)
            and first <= trips.departure[trip] <= last
            for trip in self.now.lineup()
        )
        count = {0: "No train leaves", 1: "1 train leaves"}.get(
            homeward, f"{homeward} trains leave"
        )
        return [
            [Span(f"{episode.names[engineer]} has arrived in {episode.cities[here]}.", "bold")],
            [Span(f"{count} for home {episode.hour(first)}–{episode.hour(last)}.", "muted")],
            [Span(self._window(engineer, first, last), "muted")],
        ]

    def _hold(self, question: Question) -> tuple[int, int]:
        rules = self.episode.rules
        return question.t + minutes(rules.min_hold_hours), question.t + minutes(
            rules.max_hold_hours
        )

    def _window(self, engineer: int, first: int, last: int) -> str:
        episode = self.episode
        notice = minutes(episode.rules.away_notice_hours)
        window = next(episode.windows(engineer, first - notice, last - notice + 1), None)
        if window is None:
            return "No window of theirs is open then."
        return f"Their window is {episode.hour(window[0])}–{episode.hour(window[1])}."

    def _choice(self, question: Question, choice: Choice) -> Line:
        episode = self.episode
        if choice.engineer is None:
            return signs.captioned(signs.UNCOVERED, "The extra board")
        if question.trip is None:
            if choice.hold:
                until = episode.hour(self._hold(question)[1])
                return signs.captioned(signs.STATES[State.HELD], f"Hold, until {until} at most")
            return signs.captioned(signs.STATES[State.VAN], "Van home now")
        status = self.now.status(choice.engineer)
        waiting = status.state in (State.ON_CALL, State.HELD)
        sign = signs.STATES[status.state]
        name = [sign, Span(f" {episode.names[choice.engineer]}")]
        return [
            *fit(name, widest(episode.names, 4, 14) + 3),
            Span(status.state.value if waiting else comes_next(self.now, status), sign.ink),
            Span(f" {hours(question.t - status.since)}" * waiting, "muted"),
        ]
