"""Dialogs that ask for one line of text."""

from collections.abc import Callable, Sequence

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import Input, Label, OptionList

from cwenv.support.errors import InputError, printable


class Dialog(ModalScreen[None]):
    BINDINGS = [Binding("escape", "close"), Binding("q", "app.quit")]  # noqa: RUF012

    # Keys that come in one write are all sent to the dialog before the first has had its effect.
    _answered = False
    _problem_unseen = False

    def close(self) -> None:
        if not self._answered:
            self._answered = True
            self.dismiss()

    def action_close(self) -> None:
        self.close()

    def on_mount(self) -> None:
        # At once, so that keys typed ahead are not lost.
        self.set_focus(next((part for part in self.query("*") if part.can_focus), None))

    def frame(self, title: str, keys: str) -> Vertical:
        frame = Vertical(classes="dialog")
        frame.border_title = Content(title)
        frame.border_subtitle = Content(keys)
        return frame

    def attempt(self, work: Callable[[], object]) -> None:
        """Close if the work succeeds, or else stay and say what is wrong."""
        if self._answered or self._problem_unseen:
            return
        try:
            work()
        except InputError as error:
            problem = self.query_one(".problem", Label)
            problem.update(Content(printable(str(error))))
            problem.display = True
            self._problem_unseen = True
            self.call_after_refresh(self._problem_seen)
        else:
            self.close()

    def _problem_seen(self) -> None:
        self._problem_unseen = False


class Prompt(Dialog):
    """`accept` takes the answer, or raises InputError. `offers` can be picked instead of typed."""

    BINDINGS = [Binding("down", "app.focus_next", show=False)]  # noqa: RUF012

    def __init__(
        self,
        title: str,
        advice: str,
        accept: Callable[[str], object],
        *,
        value: str = "",
        offers: Sequence[str] = (),
    ) -> None:
        super().__init__()
        self._heading = title
        self._advice = advice
        self._accept = accept
        self._value = value
        self._offers = offers

    def compose(self) -> ComposeResult:
        with self.frame(self._heading, "enter accepts · esc cancels"):
            yield Label(Content(self._advice), classes="advice")
            yield Input(self._value, compact=True)
            yield Label(classes="problem")
            if self._offers:
                yield OptionList(*(Content(printable(o)) for o in self._offers), compact=True)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if answer := event.value.strip():
            self.attempt(lambda: self._accept(answer))
        elif self._offers:
            self.query_one(OptionList).action_select()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.attempt(lambda: self._accept(self._offers[event.option_index]))
