"""The dialog that chooses the next live episode."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, VerticalScroll
from textual.content import Content
from textual.events import DescendantFocus
from textual.widget import Widget
from textual.widgets import Button, Input, Label

from cwenv.config import builtin
from cwenv.config.loading import load_district
from cwenv.config.options import OPTIONS, PRACTICE, Option
from cwenv.district import District
from cwenv.support import limits
from cwenv.support.errors import InputError
from cwtui.app.feeds.messages import Job
from cwtui.app.screens.prompt import Dialog
from cwtui.app.widgets.picker import Picker
from solvers.dispatchers.registry import POLICIES
from solvers.planners.registry import DEFAULT_PLANNER, PLANNERS

_OWN_ROSTER = "yours"
_SWITCH = {"default": None, "on": True, "off": False}
_OFFERED = sorted(
    (option for option in OPTIONS if option.any_district and option.group),
    key=lambda option: option.group != PRACTICE,
)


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
        self._first = first
        self._present = present
        self._start = start
        self._game = game
        jobs = first, present
        self._district = _picker(builtin.DISTRICTS, *map(_district_name, jobs))
        self._planner = _picker(PLANNERS, *map(_planner_name, jobs))
        self._policy = _picker(POLICIES, first.policy, present.policy)
        self._seed = Input(str(present.seed), compact=True, max_length=30)
        self._options = {one: _editor(one, present.options.get(one.name)) for one in _OFFERED}

    def compose(self) -> ComposeResult:
        title = "New game" if self._game else "New live run"
        with self.frame(title, "arrows choose · enter starts · esc cancels"):
            with VerticalScroll(can_focus=False):
                yield _field("District", self._district)
                yield _field("Planner", self._planner)
                yield _field("Hints from" if self._game else "Policy", self._policy)
                yield _field("Seed", self._seed)
                for option, editor in self._options.items():
                    yield _field(option.name.replace("_", " ").capitalize(), editor)
            yield Label(classes="advice")
            yield Label(classes="problem")
            with Horizontal(classes="buttons"):
                yield Button("Start", "primary", action="screen.start", compact=True)
                yield Button("Cancel", action="screen.close", compact=True)

    def on_descendant_focus(self, event: DescendantFocus) -> None:
        advice = "An option that is empty or at default is as the district has it."
        for option, editor in self._options.items():
            if editor is event.widget:
                advice = f"{option.flag}: {option.help.replace('repeatable', 'join with commas')}"
        self.query_one(".advice", Label).update(Content(advice))

    def action_field(self, direction: int) -> None:
        (self.focus_next if direction > 0 else self.focus_previous)()

    def action_start(self) -> None:
        self.attempt(lambda: self._start(self._job()))

    def on_input_submitted(self) -> None:
        self.action_start()

    def _job(self) -> Job:
        first = self._first
        present = self._present
        district = self._district.value
        planner = self._planner.value
        text = self._seed.value.strip()
        if not text.isdecimal():
            raise InputError(f"The seed must be a whole number, 0 or more, not {text!r}.")
        seed = limits.whole("The seed", int(text), 0, limits.MAX_SEED)
        values = {one.name: _value(one, editor.value) for one, editor in self._options.items()}
        options = {name: value for name, value in values.items() if value is not None}
        before = _district_name(present), _planner_name(present), present.seed, present.options
        if (district, planner, seed, options) == before:
            return replace(present, policy=self._policy.value)  # it keeps its roster
        job = replace(first, policy=self._policy.value, seed=seed, options=options)
        if district != _district_name(first):
            if planner == _OWN_ROSTER:
                raise InputError(f"Your roster is for {_district_name(first)}. Choose a planner.")
            job = replace(job, district=_loaded({"district": district} | options))
        elif options != first.options:
            job = replace(job, district=_loaded({"district": district} | first.source | options))
        return job if planner == _OWN_ROSTER else replace(job, planner=planner, roster=None)


def _loaded(keywords: dict[str, object]) -> District:
    """Here and not in the worker, so that a bad option can be mended where it was typed."""
    with warnings.catch_warnings(action="ignore"):  # those of the user's files have been shown
        return load_district(str(keywords.pop("district")), **keywords)


def _picker(usual: Iterable[str], first: str, present: str) -> Picker:
    return Picker([*usual, first, present], present)


def _field(label: str, editor: Widget) -> Horizontal:
    return Horizontal(Label(label), editor, classes="field")


def _editor(option: Option, value: object) -> Picker | Input:
    if option.kind == "switch":
        return Picker(_SWITCH, next(word for word, one in _SWITCH.items() if one is value))
    if isinstance(value, list):
        value = ", ".join(value)
    text = "" if value is None else str(value)
    return Input(text.removesuffix(".0"), placeholder="default", compact=True, max_length=200)


def _value(option: Option, text: str) -> object:
    """As the option's flag would give it, or None if it is left to the district."""
    text = text.strip()
    if option.kind == "switch":
        return _SWITCH[text]
    if not text:
        return None
    if option.kind == "repeated":
        return [part.strip() for part in text.split(",") if part.strip()]
    if option.kind not in ("whole", "number"):
        return text
    try:
        return int(text) if option.kind == "whole" else float(text)
    except ValueError:
        wanted = "a whole number" if option.kind == "whole" else "a number"
        raise InputError(f"{option.flag} must be {wanted}, not {text!r}.") from None
