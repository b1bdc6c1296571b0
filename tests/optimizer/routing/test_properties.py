import math

import pytest

from benchmarks.shortest_paths import shortest_lengths
from optimizer.routing import probes
from tests.optimizer.routing.plants import checked_routing, packed_plant, wild_plant


def total_length(routing):
    return sum(pipe.length for pipe in routing.pipes)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("noise", [0, 1e-7])
def test_a_star_agrees_with_dijkstra(seed, noise):
    routing = checked_routing(*packed_plant(seed, noise), allowance=0)
    expected = shortest_lengths(*packed_plant(seed))
    assert [pipe.length for pipe in routing.pipes] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("allowance", [0.01, 0.045])
def test_tidiness_stays_within_its_allowance(seed, allowance):
    problem, layout = packed_plant(seed, noise=1e-7)
    routing = checked_routing(problem, layout, allowance=allowance)
    assert not routing.unrouted
    assert 0.9999 <= total_length(routing) / sum(shortest_lengths(problem, layout)) <= 1.0001 + allowance


@pytest.mark.parametrize("seed", range(16))
def test_every_pipe_of_a_slanted_plant_is_routed(seed):
    assert not checked_routing(*wild_plant(seed)).unrouted


@pytest.mark.parametrize("seed", range(10))
def test_an_invalid_layout_gets_only_valid_pipes(seed):
    routing = checked_routing(*wild_plant(seed, spread=9))
    assert routing.pipes
    assert all(math.isfinite(pipe.length) for pipe in routing.pipes)


@pytest.mark.parametrize("seed", range(10))
def test_the_lattice_of_a_very_large_site_cuts_nothing_off(seed, monkeypatch):
    problem, layout = packed_plant(seed)
    monkeypatch.setattr(probes, "_MOST_ENDLESS_PROBES", 0)
    routing = checked_routing(problem, layout)
    assert not routing.unrouted
    assert total_length(routing) <= 1.05 * sum(shortest_lengths(problem, layout))


@pytest.mark.parametrize(
    "settings", [{"standoff": 0, "pitch": 0}, {"standoff": 50, "pitch": 9}, {"rack_factor": 1}]
)
def test_extreme_settings_keep_the_rules(settings):
    assert not checked_routing(*wild_plant(1), **settings).unrouted
    assert not checked_routing(*packed_plant(2), **settings).unrouted


def test_the_same_input_gives_the_same_pipes():
    assert checked_routing(*wild_plant(3)) == checked_routing(*wild_plant(3))
