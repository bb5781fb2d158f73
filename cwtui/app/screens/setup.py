"""The dialog that chooses the next live episode."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal
from textual.widgets import Button, Input, Label

from cwenv.config import builtin
from cwenv.support import limits
from cwenv.support.errors import InputError
from cwtui.app.feeds.messages import Job
from cwtui.app.screens.prompt import Dialog
from cwtui.app.widgets.picker import Picker
from solvers.dispatchers.registry import POLICIES
from solvers.planners.registry import DEFAULT_PLANNER, PLANNERS

_OWN_ROSTER = "yours"


def _district_name(job: Job) -> str:
    return job.district if isinstance(job.district, str) else job.district.name


def _planner_name(job: Job) -> str:
    return job.planner or (DEFAULT_PLANNER if job.roster is None else _OWN_ROSTER)


class Setup(Dialog):
    """Starts from the `present` job. The user's own files, in the `first`, stay on offer."""

    BINDINGS = [  # noqa: RUF012
        Binding("down,tab", "field(1)", priority=True),
        Binding("up,shift+tab", "field(-1)", priority=True),
        Binding("enter", "start"),
    ]

    def __init__(
        self, first: Job, present: Job, start: Callable[[Job], object], *, game: bool
    ) -> None:
        super().__init__()
        self._first, self._present, self._start, self._game = first, present, start, game

    def compose(self) -> ComposeResult:
        jobs = self._first, self._present
        title = "New game" if self._game else "New live episode"
        with self.frame(title, "arrows choose · enter starts · esc cancels") as frame:
            frame.styles.width = 78
            yield _field("District", builtin.DISTRICTS, *map(_district_name, jobs))
            yield _field("Planner", PLANNERS, *map(_planner_name, jobs))
            label = "Hints from" if self._game else "Policy"
            yield _field(label, POLICIES, *(job.policy for job in jobs))
            seed = Input(str(self._present.seed), compact=True, max_length=30)
            yield Horizontal(Label("Seed"), seed, classes="field")
            with Horizontal(classes="buttons"):
                yield Button("Start", "primary", action="screen.start", compact=True)
                yield Button("Cancel", action="screen.dismiss", compact=True)
            yield Label(classes="problem")

    def action_field(self, direction: int) -> None:
        (self.focus_next if direction > 0 else self.focus_previous)()

    def action_start(self) -> None:
        self.attempt(lambda: self._start(self._job()))

    def on_input_submitted(self) -> None:
        self.action_start()

    def _job(self) -> Job:
        first, present = self._first, self._present
        district, planner, policy = (picker.value for picker in self.query(Picker))
        text = self.query_one(Input).value.strip()
        if not text.isdecimal():
            raise InputError(f"The seed must be a whole number, 0 or more, not {text!r}.")
        seed = limits.whole("The seed", int(text), 0, limits.MAX_SEED)
        if (district, planner, seed) == (
            _district_name(present),
            _planner_name(present),
            present.seed,
        ):
            return replace(present, policy=policy)  # its roster need not be planned again
        job = replace(first, policy=policy, seed=seed)
        if district != _district_name(first):
            if planner == _OWN_ROSTER:
                raise InputError(f"Your roster is for {_district_name(first)}. Choose a planner.")
            job = replace(job, district=district)
        return job if planner == _OWN_ROSTER else replace(job, planner=planner, roster=None)


def _field(label: str, usual: Iterable[str], first: str, present: str) -> Horizontal:
    return Horizontal(Label(label), Picker([*usual, first, present], present), classes="field")
