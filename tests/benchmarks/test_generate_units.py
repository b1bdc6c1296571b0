import pytest

from benchmarks.generate_units import generate_unit
from graph_model.errors import InputError
from graph_model.geometry import bounds
from graph_model.rules import violations_among


def test_the_seed_decides_the_unit():
    assert generate_unit(2, seed=2) == generate_unit(2, seed=2)
    assert generate_unit(2, seed=2).lines != generate_unit(2, seed=3).lines


def test_units_vary_in_shape_and_rules():
    units = [generate_unit(3, seed=seed) for seed in range(20)]
    sizes = [bounds(unit.site.outline)[2:] for unit in units]
    assert {width > depth for width, depth in sizes} == {True, False}
    assert {each.via_rack for unit in units for each in unit.headers.values()} == {"RACK", None}
    assert any(each.rigid_group for unit in units for each in unit.facilities.values())
    assert any("P-101C" in unit.facilities for unit in units)


@pytest.mark.parametrize("seed", range(8))
def test_every_end_exists_and_each_skid_keeps_the_rules_as_drawn(seed):
    unit = generate_unit(4, seed=seed)
    for line in unit.lines:
        for tag, port in (line.source, line.source_port), (line.target, line.target_port):
            assert tag in unit.headers or port is None or port in unit.facilities[tag].ports
    drawn = {tag: each.start for tag, each in unit.facilities.items() if each.start}
    assert {each.rule for each in violations_among(unit, drawn)} <= {"site"}


def test_a_unit_needs_a_section():
    with pytest.raises(InputError, match="at least one"):
        generate_unit(0)
