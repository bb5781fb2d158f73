"""Tasks and policies that workers can import."""

import os
import signal
import time
from pathlib import Path

from cwenv.support.errors import InputError, warn


def act(task):
    match task:
        case "refuse":
            raise InputError("Row 7 is wrong.")
        case "crash":
            raise ZeroDivisionError("no trips")
        case "die":
            os.kill(os.getpid(), signal.SIGKILL)
        case "warn":
            warn("Row 8 was left out.")
        case ("hang", folder):
            Path(folder, str(os.getpid())).touch()
            time.sleep(600)
        case ("die once", marker) if not Path(marker).exists():
            Path(marker).touch()
            os.kill(os.getpid(), signal.SIGKILL)
        case ("wait for", marker):
            while not Path(marker).exists():
                time.sleep(0.01)
    return task, os.getpid()


def idle(decision):
    return 0


def first_option(decision):
    return next((action for action in range(1, len(decision.mask)) if decision.mask[action]), 0)


def lawless(decision):
    return 9999


def chatty(decision):
    print("thinking")
    return 0
