"""`callwindow export`."""

import argparse
import sys
from collections.abc import Iterable
from contextlib import redirect_stdout
from typing import Any

import numpy as np

from cwenv.config.loading import merged
from cwenv.support import limits
from cwenv.support.atomic import writing
from cwenv.support.errors import InputError
from cwenv.support.seeds import episode_seeds
from cwtui.cli.inputs import check_outputs, district_from, roster_from, stated_options
from cwtui.cli.options import add_episode_options, district_flags
from cwtui.cli.output import note, print_json, progress
from solvers.dispatchers.registry import load_policy


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The episodes are training ones, so none is among those that `compare` uses."
    add = parser.add_argument
    add("--out", metavar="FILE", help="an npz archive")
    add("--minari", metavar="ID", help="a dataset in Minari's store, such as callwindow/fifo-v0")
    add("--env", choices=("v0", "v1"), help="of Dispatch (default: v0, unless an option needs v1)")
    add("--candidates", type=int, metavar="N", help="the engineers that v1 offers (default: 8)")
    add("--episodes", type=int, default=100, metavar="N", help="default: 100")
    add_episode_options(parser, planner="staggered")


def run(args: argparse.Namespace) -> int:
    from solvers.evaluation.coverage import MAX_EPISODES
    from solvers.support.wording import counted
    from solvers.training import export, minari_dataset

    if not (args.out or args.minari):
        raise InputError("Say where the episodes go, with --out FILE or --minari ID.")
    district = district_from(args)
    check_outputs(args, args.out)
    folder = minari_dataset.dataset_folder(args.minari) if args.minari else None
    count = limits.whole("--episodes", args.episodes, 1, MAX_EPISODES)
    with redirect_stdout(sys.stderr):  # a user's policy may print
        policy = load_policy(args.policy or "fifo")
    args.planner = args.planner or "staggered"  # as in the environment
    roster, _ = roster_from(args, district)
    asked = args.env and f"cwenv/Dispatch-{args.env}"
    env_id = export.chosen_env_id(district, roster, asked, args.candidates)
    env = export.new_env(district, roster, env_id, args.candidates, look_alike=True)
    if args.out:
        export.check_size(env, count)
    written: dict[str, Any] = {}
    with redirect_stdout(sys.stderr), progress(f"Dispatching with {policy.name}") as report:
        seeds = episode_seeds("training", args.seed, count)
        episodes: Iterable[export.Steps] = export.played(env, policy, seeds, report)
        if args.out:
            episodes = list(episodes)
            arrays = export.as_arrays(episodes, env_id)
            with writing(args.out) as file:
                np.savez_compressed(file, allow_pickle=False, **arrays)
            steps = len(arrays["actions"])
            written = {name: array.shape for name, array in arrays.items()}
        if args.minari:
            steps = minari_dataset.write_dataset(
                args.minari,
                episodes,
                env,
                env_id,
                keywords=_given({"look_alike": True, "candidates": args.candidates}),
                given=merged(stated_options(args), _given(district_flags(args))),
                policy=policy.name,
            )
            written |= {"minari": args.minari, "folder": str(folder), "steps": steps}
    places = " and ".join(str(place) for place in (args.out, folder) if place)
    note(f"Wrote {steps:,} steps of {counted(count, 'episode')} of {env_id} to {places}.")
    if args.json:
        print_json(written)
    return 0


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}
