"""The command palette's entries: whatever a key would do now."""

from collections.abc import Iterator
from functools import partial

from textual.command import DiscoveryHit, Hit, Hits, Provider
from textual.content import Content
from textual.types import IgnoreReturnCallbackType

from cwtui.app.keys import key_name, live_keys

_ONLY_AS_KEYS = ("move", "app.command_palette", "app.focus_next")


class Commands(Provider):
    def _commands(self) -> Iterator[tuple[str, Content, IgnoreReturnCallbackType]]:
        for _, binding in live_keys(self.screen):
            if not binding.action.startswith(_ONLY_AS_KEYS):
                key = Content.styled(f"{key_name(binding):>6}  ", "bold")
                yield binding.tooltip, key, partial(self.screen.run_action, binding.action)

    async def discover(self) -> Hits:
        for name, key, run in self._commands():
            yield DiscoveryHit(key + Content(name), run, name)

    async def search(self, query: str) -> Hits:
        matcher = self.matcher(query)
        for name, key, run in self._commands():
            if score := matcher.match(name):
                yield Hit(score, key + matcher.highlight(name), run, name)
