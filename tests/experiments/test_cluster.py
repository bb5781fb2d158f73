"""A real Dask scheduler and two workers, as processes of their own on 127.0.0.1."""

import csv
import json
import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from cwenv import InputError
from solvers import warm_up
from solvers.evaluation.pool import run_tasks
from tests.experiments.chores import act
from tests.experiments.test_pool import ROOT, until

distributed = pytest.importorskip("distributed")

LOCAL = "--host 127.0.0.1 --protocol tcp --no-dashboard --dashboard-address 127.0.0.1:0"


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    started = []

    def start(program, options):
        command = [sys.executable, "-m", f"distributed.cli.{program}", *options.split()]
        path = os.pathsep.join([str(ROOT), *sys.path])
        env = os.environ | {"PYTHONPATH": path, "DASK_TEMPORARY_DIRECTORY": str(folder)}
        started.append(subprocess.Popen(command, cwd=folder, env=env, stderr=subprocess.DEVNULL))

    try:
        warm_up(["fifo", "random"])
        start("dask_scheduler", f"{LOCAL} --port 0 --scheduler-file scheduler.json")
        card = folder / "scheduler.json"
        until(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        for _ in range(2):
            start("dask_worker", f"{address} {LOCAL} --nthreads 1 --no-nanny")
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, started[1:]
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_a_worker_killed_mid_run_loses_and_doubles_nothing(cluster, tmp_path):
    address, workers = cluster
    tasks = [*range(10), ("die once", tmp_path / "died"), *range(11, 20)]
    found = list(run_tasks(act, tasks, scheduler=address))
    assert sorted((index, task) for index, (task, _) in found) == list(enumerate(tasks))
    assert {pid for _, (_, pid) in found} <= {worker.pid for worker in workers}
    until(lambda: {worker.poll() for worker in workers} == {None, -9})


def test_bad_input_on_a_worker_is_told_as_it_is(cluster):
    with pytest.raises(InputError, match=r"^Row 7 is wrong\.$"):
        list(run_tasks(act, ["refuse"], scheduler=cluster[0]))


@pytest.mark.parametrize("where", ["scheduler", "worker"])
def test_a_machine_without_callwindow_is_named_before_any_work(cluster, where):
    def hide(hidden):
        import sys

        sys.modules.pop("solvers.evaluation.tasks", None)
        if hidden:
            sys.modules["solvers.evaluation.tasks"] = None

    address = cluster[0]
    with distributed.Client(address, set_as_default=False) as client:
        run = client.run_on_scheduler if where == "scheduler" else client.run
        named = address if where == "scheduler" else min(client.nthreads())
        run(hide, True)
        try:
            with pytest.raises(InputError, match="cannot load callwindow") as refusal:
                list(run_tasks(act, [1], scheduler=address))
        finally:
            run(hide, False)
    for words in (where, named, f"on the machine {socket.gethostname()}"):
        assert words in str(refusal.value)


def test_compare_gives_the_same_results_everywhere(cluster, cli):
    line = "compare --planner staggered --policy fifo --policy random --days 5 --episodes 6 --json"
    found = [cli(f"{line} {how}").json for how in ("", "--jobs 2", f"--scheduler {cluster[0]}")]
    for results in found:
        for entry in results["results"]:
            assert entry.pop("seconds_per_decision") > 0
    assert found[0] == found[1] == found[2]


def test_size_gives_the_same_results_on_a_cluster(cluster, cli):
    line = "size --target 90 --planner staggered --curve 12 --days 7 --episodes 20 --json"
    assert cli(line).json == cli(line, "--scheduler", cluster[0]).json


def test_study_gives_the_same_results_on_a_cluster(cluster, cli):
    line = (
        "study --district two-city --planner direct --beta 1.2 --window 12 --max-delay 1 "
        "--instances 2 --days 7 --episodes 3"
    )
    assert cli(line, "--out", "here.csv").status == 0
    assert cli(line, "--out", "there.csv", "--scheduler", cluster[0]).status == 0
    here, there = (
        [row | {"seconds": ""} for row in csv.DictReader(Path(name).read_text().splitlines())]
        for name in ("here.csv", "there.csv")
    )
    assert len(here) == 4
    assert here == there


@pytest.mark.parametrize("address", ["127.0.0.1", "tcp://127.0.0.1:99999", "http://127.0.0.1:1"])
def test_a_malformed_address_is_refused(address):
    with pytest.raises(InputError, match="must be like tcp://"):
        list(run_tasks(act, [1], scheduler=address))
