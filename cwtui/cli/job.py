"""From parsed options to an episode for the app to run."""

import argparse
from dataclasses import replace

from cwenv.config.options import OPTIONS
from cwenv.district import District
from cwenv.model.roster import Roster
from cwtui.app.feeds.messages import Job
from cwtui.cli.inputs import given_options
from solvers.planners.registry import DEFAULT_PLANNER
from solvers.planners.request import Plan


def job_from(
    args: argparse.Namespace,
    district: District,
    roster: Roster | None,
    plan: Plan | None = None,
    default_policy: str = "fifo",
) -> Job:
    """The episode of the options. `plan` is what made the roster, unless it is the user's."""
    general = {option.name for option in OPTIONS if option.any_district}
    given = given_options(args)
    source = {name: value for name, value in given.items() if name not in general}
    job = Job(
        district,
        planner=args.planner,
        policy=args.policy or default_policy,
        seed=args.seed,
        roster=roster,
        jobs=args.jobs,
        options={name: value for name, value in given.items() if name in general},
        source=source | {"district": args.district or Job.district},
    )
    if plan is None:
        return job
    return replace(job, planner=args.planner or DEFAULT_PLANNER, in_sample=plan.in_sample)
