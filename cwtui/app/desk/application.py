"""The desk as an app of its own."""

from textual.screen import Screen

from cwtui.app.desk.screen import DeskScreen
from cwtui.app.feeds.desk_source import Source
from cwtui.app.shell import Shell


class DeskApp(Shell):
    ENABLE_COMMAND_PALETTE = False

    def __init__(self, source: Source) -> None:
        super().__init__()
        self._source = source

    def get_default_screen(self) -> Screen[None]:
        return DeskScreen(self._source)

    def on_mount(self) -> None:
        self.set_interval(0.1, self._heed_signals)

    def _heed_signals(self) -> None:
        if self.signalled:
            self.exit()
