"""Large plants whose pipes run by way of racks and headers."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.generate_units import RACK, generate_unit
from graph_model.geometry import bounds, rectangle
from graph_model.rules import find_violations
from graph_model.services import ANY_RACK
from optimizer.kernels.rng import new_rng
from optimizer.runtime.monitor import Monitor
from optimizer.search.encoding.plot_plan import RACK_ENDS
from optimizer.search.operators.rack_placement import place_along_racks
from optimizer.search.worker import Search

ALONG_X, ALONG_Y = generate_unit(9, seed=2), generate_unit(10, seed=1)


def placed(problem, *, known=None, is_roomy=False):
    """The centres of the facilities, and the ends of the racks."""
    operators = Search.of(problem).operators(new_rng(0, 0), Monitor())
    bench = operators.bench
    centres = place_along_racks(
        bench, 0.3, 100_000, operators.budget, operators.rng, known=known, is_roomy=is_roomy
    )
    return centres[: len(problem.facilities)], centres[bench.instance.parties == RACK_ENDS]


def with_rack(problem, **changes):
    return replace(problem, racks={RACK: replace(problem.racks[RACK], **changes)})


def riding(problem, rack):
    return replace(
        problem, headers={name: replace(each, via_rack=rack) for name, each in problem.headers.items()}
    )


def drawn_rack(problem):
    rack = rectangle(16, 22, bounds(problem.site.outline)[2], 27)
    return replace(riding(problem, ANY_RACK), racks={}, site=replace(problem.site, racks=(rack,)))


def headers_alone(problem):
    facilities = {tag: replace(each, rack_distance=None) for tag, each in problem.facilities.items()}
    return replace(riding(problem, None), racks={}, direct_limit=None, facilities=facilities)


@pytest.mark.parametrize(("problem", "along"), [(ALONG_X, 0), (ALONG_Y, 1)])
def test_the_rack_runs_the_long_way_with_the_pumps_beside_it(problem, along):
    centres, ends = placed(problem)
    pumps = centres[[each.equipment_class == "pump" for each in problem.facilities.values()]]
    assert ends[0, 1 - along] == ends[1, 1 - along]
    assert ends[0, along] <= pumps[:, along].min() < pumps[:, along].max() <= ends[1, along]
    assert np.abs(pumps[:, 1 - along] - ends[0, 1 - along]).max() < 7


def test_a_known_rack_keeps_its_line():
    bench = Search.of(ALONG_X).operators(new_rng(0, 0), Monitor()).bench
    spots, is_end = bench.state.spots, bench.instance.parties == RACK_ENDS
    spots["x"][is_end], spots["y"][is_end] = (20, 60), 17.5
    assert placed(ALONG_X, known=spots)[1][:, 1].tolist() == [17.5, 17.5]


def test_a_roomy_placement_is_longer_and_stays_on_the_site():
    compact, roomy = (placed(ALONG_X, is_roomy=each)[0][:, 0] for each in (False, True))
    assert np.subtract(*np.percentile(roomy, (75, 25))) > 1.2 * np.subtract(*np.percentile(compact, (75, 25)))
    assert 0 <= roomy.min() < roomy.max() < bounds(ALONG_X.site.outline)[2] + 1e-3


def test_a_fixed_rack_off_the_site_leaves_the_plant_on_it():
    centres, _ = placed(with_rack(ALONG_X, fixed=True, start=((0, -200), (100, -200))))
    assert (centres >= 0).all()


@pytest.mark.parametrize(
    "problem",
    [ALONG_Y, drawn_rack(ALONG_X), headers_alone(ALONG_X)],
    ids=["placed rack", "drawn rack", "headers alone"],
)
def test_a_short_search_of_a_large_unit_keeps_every_rule(problem):
    search = Search.of(problem)
    assert search.plan.has_mains
    assert find_violations(problem, search.run(new_rng(0, 0), Monitor(iterations=8000)).layout) == []
