"""Compiling what the tests need before they start, so that no two workers compile the same kernel."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

from graph_model.geometry import Placement
from graph_model.problem import Connection, Near
from optimizer.options import SolveOptions
from optimizer.routing.router import load_router
from optimizer.routing.settings import RouteSettings
from optimizer.search import loading
from optimizer.search.worker import Search
from optimizer.solve import solve
from tests.small_problems import problem_of, square

PLAIN = problem_of(square("A"), square("B"), connections=(Connection("A", "B"),))
MOVE_COSTS = replace(
    PLAIN, facilities={**PLAIN.facilities, "A": square("A", start=Placement(1, 1), move_cost=1)}
)
EVERY_TERM = replace(PLAIN, nears=(Near("A", "B", 5),))


def compile_in_one_process():
    """Side by side, each process compiles the same helpers. That pays only while a core is idle."""
    loading.core_count = lambda: 1


def compile_ahead(processes):
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(processes, spawn, initializer=compile_in_one_process) as pool:
        jobs = [  # the longest first
            pool.submit(_load_search, problem, routing)
            for routing in (RouteSettings(), None)
            for problem in (EVERY_TERM, MOVE_COSTS, PLAIN)
        ]
        jobs.append(pool.submit(load_router))
        jobs.append(pool.submit(solve, PLAIN, SolveOptions(method="paper", iterations=1, workers=1)))
        for job in jobs:
            job.result()


def _load_search(problem, routing):
    loading.load_kernels(Search.of(problem, None, routing).instance, is_routed=routing is not None)
