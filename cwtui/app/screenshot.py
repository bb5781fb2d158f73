"""One frame of the app, drawn without a terminal."""

import asyncio
from contextlib import suppress

from rich.segment import Segment
from textual.pilot import Pilot

from cwtui.app.application import CallWindow
from cwtui.app.drawing.svg import as_svg


def frame(app: CallWindow) -> list[list[Segment]]:
    """What a running app shows, row by row."""
    # Textual's public way to a frame gives only an SVG, and one that fetches fonts from the web.
    update = app.screen._compositor.render_update(full=True, screen_stack=app._background_screens)
    shown = (segment for segment in app.console.render(update or "") if not segment.control)
    return list(Segment.split_lines(shown))[: app.size.height]


async def settle(pilot: Pilot[None]) -> None:
    """Wait until the app has done all that it was asked, however busy the machine is."""
    for _ in range(2):  # a layout sends messages of its own
        await pilot.pause(0)
        drawn = asyncio.Event()
        # A screen that closes meanwhile drops the request, so it is made until it is answered.
        while not drawn.is_set() and pilot.app.call_after_refresh(drawn.set):
            with suppress(TimeoutError):
                await asyncio.wait_for(drawn.wait(), 0.2)


def picture(app: CallWindow) -> str:
    theme = app.current_theme
    return as_svg(frame(app), app.size.width, str(theme.foreground), str(theme.background))


def screenshot(app: CallWindow, size: tuple[int, int]) -> str:
    """Open the app, and give its first frame as SVG."""

    async def draw() -> str:
        async with app.run_test(size=size) as pilot:
            await settle(pilot)
            return picture(app)

    return asyncio.run(draw())
