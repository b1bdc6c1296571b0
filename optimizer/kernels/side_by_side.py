"""Compiling on several cores. Threads cannot do that, but processes that share the cache can.

The other processes only fill the cache. Whatever they fail to compile is compiled here when it is needed.
"""

import contextlib
import gc
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from pathlib import Path

import numba

from optimizer.kernels.cache import PACKAGE
from optimizer.kernels.compiled import announcing_compilation

Job = Callable[[], object]

LONGEST_WAIT = 300.0
"""Seconds."""
# Not `multiprocessing`, which would import the user's main module again.
_PROGRAM = """
import gc, pickle, sys
gc.disable()
sys.path[:], job = pickle.load(sys.stdin.buffer)
pickle.loads(job)()
"""
_one_at_a_time = threading.Lock()


def compile_side_by_side(job: Job, others: Sequence[Job], spare_cores: int) -> None:
    """Run a job that loads kernels. If it compiles, so do the others: one on each spare core, or here."""
    children: list[subprocess.Popen[bytes]] = []
    left_over: list[Job] = []

    def start_others() -> None:
        if gc.isenabled():  # compiling makes millions of objects, and little garbage
            gc.disable()
            cleanup.callback(gc.enable)
        left_over.extend(others[spare_cores:])
        for other in others[:spare_cores] if _can_start_python() else ():
            with contextlib.suppress(OSError, pickle.PicklingError, AttributeError):
                _start(other, children)

    with _one_at_a_time, contextlib.ExitStack() as cleanup:
        try:
            with announcing_compilation(start_others):
                job()
            for other in left_over:
                other()
            for child in children:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    child.wait(LONGEST_WAIT)
        finally:
            for child in children:
                child.kill()
                child.wait()


def _can_start_python() -> bool:
    """In a frozen or an embedding program, `sys.executable` is that program."""
    return not getattr(sys, "frozen", False) and Path(sys.executable or "").name.lower().startswith("python")


def _start(job: Job, children: list[subprocess.Popen[bytes]]) -> None:
    # The working folder is left out, since a user's own `optimizer.py` or `random.py` may be there.
    path = [str(PACKAGE.parent), *(each for each in sys.path if Path(each).resolve() != Path.cwd())]
    order = pickle.dumps((path, pickle.dumps(job)))
    child = subprocess.Popen(
        [sys.executable, "-P", "-c", _PROGRAM],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"NUMBA_CACHE_DIR": numba.config.CACHE_DIR},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    children.append(child)
    assert child.stdin is not None
    with child.stdin:
        child.stdin.write(order)
