"""`callwindow run`."""

import argparse
import sys
from contextlib import ExitStack, redirect_stdout
from typing import TYPE_CHECKING, Any

from cwenv.replay.writer import streaming_replay
from cwenv.support.errors import InputError, warn
from cwenv.tables.duties import write_duties
from cwenv.tables.writing import check_table_name
from cwtui.cli.inputs import check_outputs, district_from, roster_from
from cwtui.cli.options import add_episode_options
from cwtui.cli.output import kpi_table, note, out, plain, print_json, progress, sample_note
from cwtui.terminal import has_terminal
from solvers.dispatchers.registry import load_policy

if TYPE_CHECKING:
    from cwenv.board.decision import Decision
    from solvers.evaluation.episodes import Episode


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--duties", metavar="FILE", help="write the duty log")
    parser.add_argument("--replay", metavar="FILE", help="write a replay (.jsonl or .jsonl.gz)")
    parser.add_argument("--watch", action="store_true", help="open the episode in the app")
    parser.add_argument("--effort", type=float, help="how long the planner searches (default: 1)")
    add_episode_options(parser)


def run(args: argparse.Namespace) -> int:
    from cwenv.board.board import Board
    from cwenv.board.policy import CompiledPolicy
    from cwenv.replay.recording import Recorder
    from solvers.evaluation.episodes import run_episode

    district = district_from(args)
    check_outputs(args, args.duties, args.replay)
    if args.duties:
        check_table_name(args.duties)
    if args.watch and args.json:
        raise InputError("--watch and --json both need standard output. Choose one.")
    watching = args.watch and has_terminal()
    if args.watch and not watching:
        warn("There is no terminal to watch in.")
    with redirect_stdout(sys.stderr):  # a user's policy may print
        policy = load_policy(args.policy or "fifo")
    roster, plan = roster_from(args, district)
    trips, horizon = district.episode_trips(args.seed), district.horizon
    in_sample = plan.in_sample if plan else None
    recorder = None
    events: list[dict[str, Any]] = []
    with ExitStack() as stack, redirect_stdout(sys.stderr):
        sinks: list[Any] = [events.extend] if watching else []
        if watching or args.replay:
            recorder = Recorder(
                Board(district, roster, trips),
                planner=plan.planner if plan else None,
                policy=policy.name,
                seed=args.seed,
                in_sample=in_sample,
            )
            if args.replay:
                sinks.append(stack.enter_context(streaming_replay(args.replay, recorder.header)))
            for sink in sinks:
                sink(recorder.ending())
        report = stack.enter_context(progress(f"Dispatching with {policy.name}"))

        def follow(decision: "Decision", action: int) -> None:
            report(max(0, decision.now - horizon.start) / (horizon.end - horizon.start), "")
            if recorder:
                happened = recorder.record(action)
                for sink in sinks:
                    sink(happened)

        unwatched = isinstance(policy, CompiledPolicy) and not recorder
        episode = run_episode(
            district, roster, trips, policy, seed=args.seed, on_action=None if unwatched else follow
        )
    if episode.illegal_actions:
        warn(f"{episode.illegal_actions} illegal actions became the extra board or the van.")
    if args.duties:
        write_duties(args.duties, episode.board.duties())
    if watching and recorder:
        from cwtui.app.application import watch
        from cwtui.cli.live import job_from

        watch(recorder.header, events, job_from(args, district, roster, plan))
    source = plan.planner if plan else args.roster
    _report(args, episode, f"roster {source}, policy {policy.name}", in_sample)
    return 0


def _report(args: argparse.Namespace, episode: "Episode", how: str, in_sample: bool | None) -> None:
    district, bound = episode.board.district, episode.bound
    if args.json:
        proof = {} if bound is None else {"uncovered_bound": bound}
        print_json(episode.kpis | {"in_sample": in_sample} | proof)
    else:
        horizon = district.horizon
        out.print(plain(f"{district.name}: {horizon.days} days from {horizon.first_day}", "bold"))
        out.print(plain(f"{how}, rules {district.rules.name}, seed {args.seed}"))
        out.print(kpi_table(episode.kpis))
        out.print(sample_note(in_sample))
        if bound is not None and bound == episode.kpis["uncovered"]:
            out.print(f"Proven: no dispatch leaves fewer than {bound} uncovered.")
    if bound is not None and bound < episode.kpis["uncovered"]:
        warn(
            f"The plan leaves {episode.kpis['uncovered']} uncovered, but the proven bound is "
            f"{bound}. The true best lies between."
        )
    for path in filter(None, (args.duties, args.replay)):
        note(f"Wrote {path}.")
