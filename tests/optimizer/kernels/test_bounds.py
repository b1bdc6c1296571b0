"""Kernels do not check their indices. Here they are compiled to, and run on problems that use every part."""

import os
import subprocess
import sys

import pytest

from optimizer.kernels.cache import PACKAGE

PROGRAM = """
import gc
from dataclasses import replace
import numpy as np, pytest
from graph_model.geometry import Placement
from optimizer.kernels.rng import new_rng
from optimizer.options import SolveOptions
from optimizer.routing.settings import RouteSettings
from optimizer.runtime.monitor import Monitor
from optimizer.search.terms.registry import TERMS
from optimizer.search.worker import prepare_search
from optimizer.solve import solve
from tests.compiling import compile_in_one_process
from tests.random_problems import random_problem
from tests.small_problems import case

gc.disable()
compile_in_one_process()
for seed, size in enumerate((2, 3, 6, 10, 18, 34, 70)):
    problem = random_problem(seed, size=size, plant_rules=True)
    settled = replace(problem.facilities["F1"], start=Placement(5, 5), move_cost=50)
    problem = replace(problem, facilities={**problem.facilities, "F1": settled}, land_cost=0.1)
    search = prepare_search(problem, None, RouteSettings())
    assert len(search.instance.terms) == len(TERMS)
    assert search.run(new_rng(0, 0), Monitor(iterations=600)).layout
    operators = search.operators(new_rng(0, 0), Monitor())
    one, other = operators.construct(), operators.construct()
    operators.crossover(one, other, 0.9, 1000)
    operators.anneal_region(one, 8, 0.3, 2000)
    operators.ruin_and_recreate(one, 30, 0.2, 10_000)
    operators.permute(one, 0.3, 1000)
solve(case("batch-printed"), SolveOptions(method="paper", iterations=3, workers=1))
with pytest.raises(IndexError):  # the checks are on, in helpers too
    operators.bench.insert_missing(np.array([len(problem.facilities) + 100]))
"""


@pytest.mark.compiles
def test_no_kernel_reaches_outside_an_array(tmp_path):
    # Optimising would take longer than the whole run.
    checked = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_OPT": "0", "NUMBA_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, "-c", PROGRAM]
    done = subprocess.run(
        command, cwd=PACKAGE.parent, env=os.environ | checked, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
