"""`callwindow replay`. It loads neither the engine nor the solvers."""

import argparse
import math
import os
import re
import time

from cwenv.support.atomic import check_writable, write_text
from cwenv.support.errors import InputError, warn
from cwtui.app.feeds.file import FileFeed
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.player import Player
from cwtui.app.playback.times import EXAMPLES, parse_moment
from cwtui.app.playback.viewpoint import VIEWS
from cwtui.app.summary import as_json, summary
from cwtui.cli.output import note, out, print_json
from cwtui.terminal import has_terminal

_SECONDS_BEFORE_OPENING = 0.1  # a short replay is whole by then, and a long one is read on


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="made by: callwindow run --replay FILE")
    parser.add_argument("other", metavar="FILE", nargs="?", help="another, of the same trips")
    parser.add_argument("--follow", action="store_true", help="keep up while it is being written")
    parser.add_argument("--at", metavar="TIME", help=f"such as {EXAMPLES}".replace("%", "%%"))
    parser.add_argument("--view", choices=[name.lower() for name in VIEWS], help="open in this")
    parser.add_argument("--light", action="store_true", help="use the light theme")
    parser.add_argument("--screenshot", metavar="FILE.svg", help="save one frame and exit")
    parser.add_argument(
        "--size", type=_size, default=(120, 36), metavar="120x36", help="of the screenshot"
    )
    parser.add_argument("--json", action="store_true", help="print only the KPIs, as JSON")


def _size(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"([1-9]\d{0,2})[x×]([1-9]\d{0,2})", text)
    if not found:
        raise argparse.ArgumentTypeError(f"give columns and rows, as 120x36, not {text!r}")
    return int(found[1]), int(found[2])


def run(args: argparse.Namespace) -> int:
    paths = [args.file] if args.other is None else [args.file, args.other]
    _check(args, paths)
    in_the_app = has_terminal() and not (args.json or args.screenshot)
    if in_the_app and args.other is None and args.at is None:
        feed = FileFeed(args.file, follow=args.follow)
        player = None
        feed.poll(_SECONDS_BEFORE_OPENING)
    else:
        feeds = [_read(path, args.follow) for path in paths]
        feed = feeds[0]
        player = Player(*(Episode(one.replay) for one in feeds if one.replay is not None))
        if not in_the_app:
            player.seek(player.end)
            player.playing = False
        if args.at is not None:
            player.stop(*parse_moment(args.at, player.episode, 0))
        feed.notice = next((one.notice for one in feeds if one.notice), "")
    if in_the_app or args.screenshot:
        from cwtui.app.application import CallWindow
        from cwtui.app.screenshot import screenshot

        app = CallWindow(feed, player, view=args.view, light=args.light)
        if in_the_app:
            return app.show()
        write_text(args.screenshot, screenshot(app, args.size))
        note(f"Wrote {args.screenshot}.")
    assert player is not None
    if args.json:
        print_json(as_json(player))
    elif not args.screenshot:
        out.print(summary(player))
    return 0


def _check(args: argparse.Namespace, paths: list[str]) -> None:
    if args.follow and (args.other is not None or args.at is not None):
        raise InputError("--follow takes one replay, and no --at.")
    if args.view == "compare" and args.other is None:
        raise InputError("--view compare needs two replays.")
    if args.screenshot:
        if not args.screenshot.lower().endswith(".svg"):
            raise InputError(f"A screenshot is SVG, so end {args.screenshot} with .svg.")
        check_writable(args.screenshot)
    for path in paths:
        if not args.follow and not os.path.exists(path) and os.path.exists(f"{path}.part"):
            raise InputError(
                f"{path} is not finished. Add --follow to keep up with its writer, "
                f"or name {path}.part to play what there is."
            )


def _read(path: str, follow: bool) -> FileFeed:
    """The whole file, waiting for its writer if it is followed."""
    feed = FileFeed(path, follow=follow)
    feed.poll(math.inf)
    if feed.growing:
        note(f"Waiting for {path} to be written.")
    while feed.growing:
        time.sleep(0.1)
        feed.poll(math.inf)
    if feed.replay is not None and not feed.replay.whole:
        done = len(feed.replay.dispatches)
        trips = feed.replay.header.trips.running
        warn(f"{path} is cut off after {done:,} of {trips:,} trips. It is shown as far as it goes.")
    return feed
