"""The command palette, whose entries are whatever a key would do now."""

from collections.abc import Iterator
from functools import partial

from textual.await_complete import AwaitComplete
from textual.command import CommandList, CommandPalette, DiscoveryHit, Hit, Hits, Provider
from textual.content import Content
from textual.types import IgnoreReturnCallbackType

from cwtui.app.keys import key_name, live_keys

_ONLY_AS_KEYS = ("move", "app.command_palette", "app.focus_next")


class Palette(CommandPalette):
    """Two Enters in one write would make Textual's own close twice, and run its command twice."""

    _answered = False

    def dismiss(self, result: None = None) -> AwaitComplete:
        if self._answered:
            return AwaitComplete.nothing()
        self._answered = True
        return super().dismiss(result)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Textual fails to turn the page of a list that it has not laid out."""
        if action == "command_list" and parameters in (("page_up",), ("page_down",)):
            return any(listing.scrollable_content_region for listing in self.query(CommandList))
        return True


class Commands(Provider):
    _has_run = False

    async def _run_once(self, action: str) -> None:
        if not self._has_run:
            self._has_run = True
            await self.screen.run_action(action)

    def _commands(self) -> Iterator[tuple[str, Content, IgnoreReturnCallbackType]]:
        for _, binding in live_keys(self.screen):
            if not binding.action.startswith(_ONLY_AS_KEYS):
                key = Content.styled(f"{key_name(binding):>6}  ", "bold")
                yield binding.tooltip, key, partial(self._run_once, binding.action)

    async def discover(self) -> Hits:
        for name, key, run in self._commands():
            yield DiscoveryHit(key + Content(name), run, name)

    async def search(self, query: str) -> Hits:
        matcher = self.matcher(query)
        for name, key, run in self._commands():
            if score := matcher.match(name):
                yield Hit(score, key + matcher.highlight(name), run, name)
