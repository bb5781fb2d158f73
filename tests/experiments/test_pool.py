import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from cwenv import InputError, InputWarning
from solvers.evaluation.pool import run_tasks
from tests.experiments.chores import act

ROOT = Path(__file__).parents[2]


def until(condition):
    for _ in range(2400):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("It never happened.")


def running(pid):
    """A zombie is not running, though in a container no one may ever reap it."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def test_one_job_runs_here_and_in_order():
    here = os.getpid()
    assert list(run_tasks(act, "ab")) == [(0, ("a", here)), (1, ("b", here))]
    assert list(run_tasks(act, [], jobs=4)) == []


def test_workers_answer_as_they_finish_and_pass_on_warnings(tmp_path):
    tasks = [("wait for", tmp_path / "go"), "warn", 3]
    answers = run_tasks(act, tasks, jobs=2)
    with pytest.warns(InputWarning, match="Row 8"):
        found = [next(answers), next(answers)]
    (tmp_path / "go").touch()
    found += answers
    assert [(index, task) for index, (task, _) in found] == [(1, "warn"), (2, 3), (0, tasks[0])]
    workers = {pid for _, (_, pid) in found}
    assert len(workers - {os.getpid()}) == 2
    assert not any(map(running, workers))


@pytest.mark.parametrize(
    ("task", "kind", "words"),
    [
        ("refuse", InputError, "^Row 7 is wrong.$"),
        ("crash", RuntimeError, "(?s)chores.py.*ZeroDivisionError: no trips"),
        ("die", InputError, "killed by signal 9.*fewer --jobs"),
    ],
)
def test_a_fault_on_a_worker_is_told_and_stops_the_rest(tmp_path, task, kind, words):
    with pytest.raises(kind, match=words):
        list(run_tasks(act, [("hang", tmp_path), task], jobs=2))
    assert not any(running(path.name) for path in tmp_path.iterdir())


def test_work_that_cannot_be_sent_says_how_to_mend_it():
    with pytest.raises(InputError, match="top of a module"):
        list(run_tasks(lambda task: task, [1, 2], jobs=2))


@pytest.mark.skipif(sys.platform != "linux", reason="looks for processes in /proc")
@pytest.mark.parametrize("ending", ["ctrl-c", "kill"])
def test_no_worker_outlives_its_parent(tmp_path, ending):
    script = (
        "import signal, sys\n"
        "from solvers.evaluation.pool import run_tasks\n"
        "from tests.experiments.chores import act\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "try: list(run_tasks(act, [('hang', sys.argv[1])] * 2, jobs=2))\n"
        "except KeyboardInterrupt: sys.exit(130)\n"
    )
    command = [sys.executable, "-c", script, tmp_path]
    with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, process_group=0) as parent:
        try:
            until(lambda: len(list(tmp_path.iterdir())) == 2)
            if ending == "kill":
                parent.kill()
            else:
                os.killpg(parent.pid, signal.SIGINT)  # as a terminal does
            until(lambda: not any(running(path.name) for path in tmp_path.iterdir()))
            assert parent.wait() == (-9 if ending == "kill" else 130)
            assert parent.stderr.read() == b""
        finally:
            parent.kill()


def test_a_scheduler_without_dask_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"callwindow\[cluster\]"):
        list(run_tasks(act, [1], scheduler="tcp://127.0.0.1:8786"))
