"""The process in which solvers run for the app: `python -m cwtui.app.feeds.worker`."""

import os
import pickle
import signal
import sys
import time
import warnings
from contextlib import suppress
from dataclasses import replace
from queue import SimpleQueue
from threading import Thread
from typing import Any

from cwenv.board.board import Board
from cwenv.board.decision import Decision
from cwenv.config.loading import load_district
from cwenv.replay.recording import Event, Recorder
from cwenv.support.errors import InputError, InputWarning
from cwenv.support.small_jobs import small_job
from cwtui.app.feeds.messages import Job, Send
from cwtui.app.feeds.turns import Turns
from solvers import load_policy, roster_for, run_episode
from solvers.evaluation.warmup import on_compiling, planning, size_up
from solvers.planners.registry import DEFAULT_PLANNER, shipped

_SECONDS_BETWEEN_NEWS = 0.05
_EFFORT = 0.05  # someone is waiting, and a full search takes 20 s or more


def _settle(job: Job, send: Send) -> tuple[Job, Board]:
    """The job with its district loaded and its roster made, and its Board."""
    district = job.district
    if isinstance(district, str):
        district = load_district(district, **job.options)
    if (roster := job.roster) is None:
        planner = job.planner or DEFAULT_PLANNER

        def report(share: float, _words: str) -> None:
            send("notice", f"planning with {planner}, {share:.0%}")

        report(0, "")
        haste = {} if shipped(district, planner) else {"effort": _EFFORT}
        with planning(district, planner):
            plan = roster_for(
                district, planner, seed=job.seed, jobs=job.jobs, progress=report, **haste
            )
        roster = plan.roster
        job = replace(job, planner=plan.planner, in_sample=plan.in_sample)
    size_up(district, len(roster))  # even a slow policy keeps ahead of the screen
    board = Board(district, roster, district.episode_trips(job.seed))
    return replace(job, district=district, roster=roster), board


def _work(mode: str, job: Job, requests: "SimpleQueue[tuple[str, Any]]", send: Send) -> None:
    on_compiling(lambda words: send("compiling", words))
    policy = load_policy(job.policy)
    job, board = _settle(job, send)
    send("settled", job)
    if mode == "play":
        turns = Turns(job, board, policy, send)
        while True:
            turns.answer(*requests.get())
    recorder = Recorder(
        board, planner=job.planner, policy=policy.name, seed=job.seed, in_sample=job.in_sample
    )
    send("notice", f"dispatching with {policy.name}")
    send("header", recorder.header)
    news: list[Event] = recorder.ending()
    sent = time.monotonic()

    def follow(_decision: Decision, action: int) -> None:
        nonlocal sent
        news.extend(recorder.record(action))
        if time.monotonic() - sent > _SECONDS_BETWEEN_NEWS:
            send("events", news)
            news.clear()
            sent = time.monotonic()

    run_episode(board.district, board.roster, board.trips, policy, seed=job.seed, on_action=follow)
    send("events", news)
    send("done", None)


def main() -> None:
    # The pipes move aside, so that a solver or a user's policy that prints cannot garble them.
    incoming = os.fdopen(os.dup(0), "rb")
    outgoing = os.fdopen(os.dup(1), "wb")
    for stream in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    requests: SimpleQueue[tuple[str, Any]] = SimpleQueue()

    def send(kind: str, value: object) -> None:
        outgoing.write(pickle.dumps((kind, value)))
        outgoing.flush()

    def listen() -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                requests.put(pickle.load(incoming))
        # The app is gone, however it went, and nothing of ours may outlive it.
        if sys.platform != "win32":
            os.killpg(os.getpid(), signal.SIGKILL)
        os._exit(0)

    def show_warning(message: object, category: type, *_: object, **__: object) -> None:
        if issubclass(category, InputWarning):
            send("warning", str(message))

    warnings.showwarning = show_warning
    Thread(target=listen, daemon=True).start()
    try:
        mode, job = requests.get()
        with small_job():
            _work(mode, job, requests, send)
    except InputError as error:
        send("error", str(error))
    except Exception as error:  # there is no terminal here on which to leave a traceback
        send("error", f"The solver failed: {type(error).__name__}: {error}")


if __name__ == "__main__":
    main()
