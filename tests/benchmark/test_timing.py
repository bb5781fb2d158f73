"""An episode's time is its own, on a worker that runs several at once."""

import time
from concurrent.futures import ThreadPoolExecutor

import cwenv
import solvers


def test_work_in_another_thread_is_not_charged_to_an_episode():
    district = cwenv.load_district(days=1)
    roster = solvers.roster_for(district, "staggered").roster
    trips = district.draw_trips(0)
    solvers.run_episode(district, roster, trips, lambda decision: decision.fifo)  # it may compile
    others = []

    def other_work():
        started = time.thread_time()
        while time.thread_time() - started < 0.3:
            pass
        return time.thread_time() - started

    with ThreadPoolExecutor(2) as worker:

        def waiting(decision):
            if not others:
                others.append(worker.submit(other_work).result())
            return decision.fifo

        episode = worker.submit(solvers.run_episode, district, roster, trips, waiting).result()
    assert 0 < episode.seconds < others[0]
