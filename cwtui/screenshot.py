"""One frame of the app as SVG, drawn without a terminal."""

import asyncio

from cwtui.app import CallWindow
from cwtui.drawing.inks import LIGHT
from cwtui.feeds.feed import Feed
from cwtui.playback.player import Player


def screenshot(feed: Feed, player: Player, view: str, size: tuple[int, int], light: bool) -> str:
    async def draw() -> str:
        app = CallWindow(feed, player, view)
        if light:
            app.theme = LIGHT.name
        async with app.run_test(size=size) as pilot:
            await pilot.pause()
            return app.export_screenshot(simplify=True)

    player.playing = False
    return asyncio.run(draw())
