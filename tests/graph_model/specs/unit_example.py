"""A small unit with every plot plan rule, as a user would write it."""

import copy

_UNIT = {
    "graph": {
        "site_width": 40,
        "site_depth": 30,
        "access_width": 1,
        "direct_limit": 12,
        "regions": {"Tank farm": [[25, 0], [40, 0], [40, 12], [25, 12]]},
        "classes": {
            "pump": {"access_width": 2.5, "rack_distance": 1.5, "rotations": [0, 180]},
            "tank": {"in_region": "tank FARM"},
        },
    },
    "nodes": [
        {"id": "P-1A", "class": "Pump", "width": 2, "depth": 1, "x": 5, "y": 17, "in_row": "pumps"},
        {"id": "P-1B", "class": "pump", "width": 2, "depth": 1, "x": 9, "y": 17, "in_row": "Pumps"},
        {"id": "TK-1", "class": "tank", "width": 6, "depth": 6, "x": 30, "y": 6, "access_width": 0},
        {"id": "K-1", "width": 4, "depth": 2, "x": 16, "y": 16.5, "rigid_group": "skid", "rack_distance": 0},
        {
            "id": "E-1",
            "width": 4,
            "depth": 1,
            "x": 16,
            "y": 14,
            "rigid_group": "skid",
            "ports": {"w": [2, 0]},
        },
        {"id": "TP-1", "tie_in": True, "x": 0, "y": 20},
        {"id": "CWS", "kind": "header", "cost": 260, "via_rack": "rack", "Fluid": "water"},
        {"id": "RACK", "kind": "rack", "width": 5, "cost": 900, "points": [[0, 20], [30, 20]], "Tiers": 2},
    ],
    "edges": [
        {"source": "TK-1", "target": "P-1A", "cost": 100, "via_rack": "RACK"},
        {"source": "P-1B", "target": "K-1", "cost": 80, "via_rack": True},
        {"source": "TP-1", "target": "CWS", "cost": 260},
        {
            "source": "CWS",
            "target": "E-1",
            "target_port": "w",
            "cost": 50,
            "cluster": "oil",
            "structure": "wet",
        },
        {"source": "K-1", "target": "E-1", "cost": 9000, "cluster": "oil", "structure": "dry"},
        {"source": "P-1A", "target": "P-1B", "kind": "near", "distance": 2},
        {
            "source": "K-1",
            "target": "E-1",
            "kind": "near",
            "distance": 1,
            "cluster": "oil",
            "structure": "Dry",
        },
    ],
}


def unit(*edges, nodes=None, **graph):
    """With more edges, and other attributes of the graph and of some nodes. None takes one away."""
    spec = copy.deepcopy(_UNIT)
    spec["graph"] |= graph
    spec["edges"] += edges
    by_id = {node["id"]: node for node in spec["nodes"]}
    for tag, changes in (nodes or {}).items():
        by_id[tag] = changes and by_id.get(tag, {"id": tag}) | changes
    spec["nodes"] = list(filter(None, by_id.values()))
    return spec
