"""What every app of ours has: its themes, and a clean way out."""

import signal

from textual.app import App
from textual.binding import Binding

from cwenv.support.errors import InputError
from cwtui.app.drawing.inks import DARK, LIGHT


class Shell(App[None]):
    """Its timer is to exit once it is `signalled`."""

    TITLE = "callwindow"
    BINDINGS = [  # noqa: RUF012
        Binding("ctrl+c", "quit", show=False, priority=True),
        Binding("q", "quit", show=False),
    ]

    def __init__(self, *, light: bool = False) -> None:
        super().__init__()
        self.failure: InputError | None = None
        self.signalled = False
        for theme in (DARK, LIGHT):
            self.register_theme(theme)
        self.theme = LIGHT.name if light else DARK.name

    def show(self) -> int:
        """Run until the user quits, and give the exit code."""

        def stop(*_: object) -> None:
            self.signalled = True  # raising here would break into whichever task is running

        before = {kind: signal.signal(kind, stop) for kind in (signal.SIGINT, signal.SIGTERM)}
        try:
            self.run()
        finally:
            self.on_unmount()
            for kind, handler in before.items():
                signal.signal(kind, handler)
        if self.signalled:
            raise KeyboardInterrupt
        if self.failure:
            raise self.failure
        return self.return_code or 0

    def on_unmount(self) -> None:
        """End whatever the app started."""

    def action_switch_theme(self) -> None:
        self.theme = LIGHT.name if self.theme == DARK.name else DARK.name
