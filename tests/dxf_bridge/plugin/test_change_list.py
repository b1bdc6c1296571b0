"""The list of changes, through its JSON form."""

import json

import ezdxf
import pytest

from dxf_bridge.plugin.change_list import list_changes
from dxf_bridge.plugin.librecad.json_form import json_form
from tests.dxf_bridge.plugin.same_drawing import assert_same_drawing
from tests.plotplan.cli.running import QUICK, run


def changes_between(*names):
    return json.loads(json.dumps(json_form(list_changes(*map(ezdxf.readfile, names)))))


def find(space, wanted):
    peers = [each for each in space if each.dxftype().endswith(wanted["type"])]
    peers = [each for each in peers if each.dxf.layer == wanted["layer"]]
    assert len(peers) == wanted["count"]
    return peers[wanted["index"]]


def test_entities_are_named_without_handles_and_moved_as_on_the_command_line(workshop):
    run(f"optimize plant.dxf process.json {QUICK} --clearance 0.1 -o expected.dxf")
    changes = changes_between("plant.dxf", "expected.dxf")
    document, expected = ezdxf.readfile("plant.dxf"), ezdxf.readfile("expected.dxf")
    moved = [each for each in changes["moves"] if each["entity"]["type"] == "INSERT"]
    assert moved
    for move in moved:
        was, now = (find(each.modelspace(), move["entity"]).dxf for each in (document, expected))
        assert (was.name, *was.insert.vec2) == (move["entity"]["block"], *move["entity"]["at"])
        assert (*now.insert.vec2, now.rotation) == pytest.approx(
            (*move["to"], (was.rotation + move["turn"]) % 360)
        )
    pipes = [each["points"] for each in changes["added"] if each["layer"] == "PP_PIPE"]
    assert pipes == [[list(at) for at in each.vertices()] for each in expected.query('*[layer=="PP_PIPE"]')]
    assert [each.name for each in list_changes(ezdxf.readfile("plant.dxf"), expected).blocks] == ["PP_RULES"]
    assert len(changes_between("expected.dxf", "plant.dxf")["erased"]) == len(changes["added"])


def test_a_change_of_layer_is_no_move(workshop):
    document = ezdxf.readfile("plant.dxf")
    document.modelspace().query("INSERT").first.dxf.layer = "Geräte"
    document.saveas("other.dxf")
    changes = list_changes(ezdxf.readfile("plant.dxf"), ezdxf.readfile("other.dxf"))
    assert ([now.dxf.layer for _, now in changes.relayered], list(changes.moves)) == (["Geräte"], [])
    assert not list_changes(document, ezdxf.readfile("other.dxf"))


def test_the_comparison_of_drawings_sees_a_small_shift(workshop):
    first, second = ezdxf.readfile("plant.dxf"), ezdxf.readfile("plant.dxf")
    assert_same_drawing(first, second)
    for kind in "INSERT", "TEXT", "LWPOLYLINE":
        second.modelspace().query(kind).first.translate(0.001, 0, 0)
        with pytest.raises(AssertionError, match=kind.removeprefix("LW")):
            assert_same_drawing(first, second)
