"""In a process of its own, since in this one other tests have loaded the kernels already."""

import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor

from numba.extending import is_jitted

from optimizer.kernels.rng import new_rng
from optimizer.routing.settings import RouteSettings
from optimizer.runtime.monitor import Monitor
from optimizer.search.worker import prepare_search
from tests.small_problems import case


def loaded_kernels():
    modules = [module for name, module in sys.modules.items() if name.startswith("optimizer.")]
    kernels = {each for module in modules for each in vars(module).values() if is_jitted(each)}
    return {(each.__name__, signature) for each in kernels for signature in each.signatures}


def loaded_on_the_clock(routing):
    search = prepare_search(case("plant-9"), None, routing)
    ready = loaded_kernels()
    search.run(new_rng(0, 0), Monitor(iterations=int(1.5 * search.plan.start_moves)))  # so that it evolves
    assert ready
    return [name for name, _ in loaded_kernels() - ready]


def test_nothing_is_left_to_compile_on_the_clock():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert list(pool.map(loaded_on_the_clock, [None, RouteSettings()])) == [[], []]
