"""`callwindow run`."""

import argparse
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from cwenv.replay.writer import streaming_replay
from cwenv.support.errors import InputError, warn
from cwenv.tables.duties import write_duties
from cwenv.tables.writing import check_table_name
from cwtui.cli.inputs import check_outputs, district_from, roster_from, tell_learned
from cwtui.cli.options import add_episode_options
from cwtui.cli.output import note, print_json, progress, warnings_shown
from cwtui.terminal import has_terminal
from solvers.dispatchers.registry import load_policy

if TYPE_CHECKING:
    from cwenv.board.board import Board
    from cwenv.board.decision import Decision
    from cwenv.board.policy import Policy
    from cwenv.replay.recording import Recorder
    from solvers.evaluation.episodes import Episode
    from solvers.reports.run.text import Review

_SUFFIXES = (".html", ".xlsx")
# Causes come from a recording, which past these sizes would take far longer than the run.
_MOST_TRIPS_UNASKED = 30_000
_MOST_STANDINGS_UNASKED = 20_000_000  # trips times engineers


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--out",
        action="append",
        metavar="FILE",
        help="the report as a page (.html) or a workbook (.xlsx); repeatable",
    )
    add("--suggest", action="store_true", help="try roster changes that might have helped")
    add("--duties", metavar="FILE", help="write the duty log")
    add("--replay", metavar="FILE", help="write a replay (.jsonl or .jsonl.gz)")
    add("--watch", action="store_true", help="open the episode in the app")
    add("--effort", type=float, help="how long the planner searches (default: 1)")
    add_episode_options(parser)


def run(args: argparse.Namespace) -> int:
    from cwenv.board.board import Board
    from cwenv.replay.recording import Recorder

    district = district_from(args)
    _check(args)
    watching = args.watch and has_terminal()
    if args.watch and not watching:
        note("There is no terminal to watch in.")
    policy = load_policy(args.policy or "fifo")
    tell_learned(district)
    roster, plan = roster_from(args, district)
    board = Board(district, roster, district.episode_trips(args.seed))
    in_sample = plan.in_sample if plan else None
    explaining = bool(args.out or args.suggest) or (not args.json and _quick_to_explain(board))
    recorder = None
    if explaining or watching or args.replay:
        planner = plan.planner if plan else None
        recorder = Recorder(
            board, planner=planner, policy=policy.name, seed=args.seed, in_sample=in_sample
        )
    episode, events = _dispatch(args, board, policy, recorder, keep=explaining or watching)
    if args.duties:
        write_duties(args.duties, episode.board.duties(), clock=district.clock)
    if watching and recorder:
        from cwtui.app.application import watch
        from cwtui.cli.job import job_from

        watch(recorder.header, events, job_from(args, district, roster, plan), warnings_shown)
    if args.json and not explaining:
        _print_json(episode, in_sample)
    else:
        from cwenv.replay.causes import uncovered_trains
        from cwenv.replay.events import Replay
        from solvers.reports.run.text import Review

        misses = []
        if explaining and recorder:
            misses = uncovered_trains(Replay.of(recorder.header, events))
            misses.sort(key=lambda miss: miss.planned)
        source = plan.planner if plan else str(args.roster)
        review = Review(episode, source, policy.name, args.seed, in_sample, misses, args.effort)
        _report(args, review, policy)
    _warn_of(episode)
    for path in filter(None, (args.duties, args.replay)):
        note(f"Wrote {path}.")
    return 0


def _check(args: argparse.Namespace) -> None:
    outputs = args.out or []
    for path in outputs:
        if not path.lower().endswith(_SUFFIXES):
            raise InputError(
                f"Cannot write the report as {path}. End the name in .html or .xlsx, or use "
                "--json for the KPIs and --duties for the log."
            )
    check_outputs(args, args.duties, args.replay, *outputs)
    if args.duties:
        check_table_name(args.duties)
    for flag in ("watch", "suggest"):
        if getattr(args, flag) and args.json:
            raise InputError(f"--{flag} and --json both need standard output. Choose one.")


def _quick_to_explain(board: "Board") -> bool:
    trips = len(board.trips)
    return trips <= _MOST_TRIPS_UNASKED and trips * len(board.roster) <= _MOST_STANDINGS_UNASKED


def _dispatch(
    args: argparse.Namespace,
    board: "Board",
    policy: "Policy",
    recorder: "Recorder | None",
    keep: bool,
) -> "tuple[Episode, list[dict[str, Any]]]":
    """Run the Board's episode. Its events go to the replay's file, and with `keep` come back."""
    from cwenv.board.policy import CompiledPolicy
    from solvers.evaluation.episodes import run_episode

    horizon = board.district.horizon
    events: list[dict[str, Any]] = []
    sinks: list[Callable[[list[dict[str, Any]]], object]] = [events.extend] if keep else []
    with ExitStack() as stack:
        if recorder:
            if args.replay:
                sinks.append(stack.enter_context(streaming_replay(args.replay, recorder.header)))
            opening = recorder.ending()
            for sink in sinks:
                sink(opening)
        report = stack.enter_context(progress(f"Dispatching with {policy.name}"))

        def follow(decision: "Decision", action: int) -> None:
            report(max(0, decision.now - horizon.start) / (horizon.end - horizon.start), "")
            if recorder:
                happened = recorder.record(action)
                for sink in sinks:
                    sink(happened)

        unwatched = isinstance(policy, CompiledPolicy) and not recorder
        episode = run_episode(
            board.district,
            board.roster,
            board.trips,
            policy,
            seed=args.seed,
            on_action=None if unwatched else follow,
        )
    return episode, events


def _report(args: argparse.Namespace, review: "Review", policy: "Policy") -> None:
    from cwtui.cli.printing import deliver
    from solvers.experiments.review.advice import advise
    from solvers.reports.run.report import run_report

    if review.misses and (args.out or args.suggest):
        with progress("Looking for changes that help") as report:
            review = replace(review, advice=advise(review.episode, policy, args.seed, report))
    deliver(run_report(review), args, args.out or [])
    if args.json:
        _print_json(review.episode, review.in_sample)
    elif review.episode.kpis["uncovered"] and not review.advice:
        note("For a full report, with changes that would have helped, add --out run.html.")


def _print_json(episode: "Episode", in_sample: bool | None) -> None:
    bounds = {"uncovered_bound": episode.bound, "cost_bound": episode.cost_bound}
    proven = {key: bound for key, bound in bounds.items() if bound is not None}
    print_json(episode.kpis | {"in_sample": in_sample} | proven)


def _warn_of(episode: "Episode") -> None:
    kpis = episode.kpis
    if episode.illegal_actions:
        warn(
            f"{episode.illegal_actions} illegal actions became the extra board, the van or a wait."
        )
    if episode.bound is not None and episode.bound < kpis["uncovered"]:
        warn(
            f"The plan leaves {kpis['uncovered']} uncovered, but the proven bound is "
            f"{episode.bound}. The true best lies between."
        )
    if episode.cost_bound is not None and episode.cost_bound < kpis["cost"]:
        warn(
            f"The plan costs {kpis['cost']:,.2f}, but the proven bound is "
            f"{episode.cost_bound:,.2f}. The true best lies between."
        )
