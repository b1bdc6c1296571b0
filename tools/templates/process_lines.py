"""The lines and the headers of the process plant."""

from dataclasses import replace

from graph_model.problem import Connection
from graph_model.services import Header
from tools.templates.piping import header, line, structure

RACK = "RACK"
PUMPS = "P-101", "P-102", "P-103", "P-104", "P-105"
"""Each is a pair: A runs, and B is its spare."""
HEADERS: tuple[Header, ...] = (
    header("CWS", "CW", 200, RACK),
    header("CWR", "CW", 200, RACK),
    header("STEAM", "ST", 150, RACK),
    header("COND", "SC", 80, RACK),
    header("FUEL", "FG", 50, RACK),
    header("FLARE", "FL", 200, RACK),
)


def process_lines() -> list[Connection]:
    lines = *_reaction(), *_choices(), *_distillation(), *_utilities()
    return [each for one in lines for each in _to_both_pumps(one)]


def _to_both_pumps(one: Connection) -> list[Connection]:
    if one.source in PUMPS:
        return [replace(one, source=one.source + each, name=f"{one.name}{each}") for each in "AB"]
    if one.target in PUMPS:
        return [replace(one, target=one.target + each, name=f"{one.name}{each}") for each in "AB"]
    return [one]


def _reaction() -> list[Connection]:
    return [
        line("PL-101", "TK-101.out", "P-101.in", 150),
        line("PL-102", "P-101.out", "F-101.in", 100),
        line("PL-103", "F-101.out", "V-101.in", 100),
        line("PL-104", "V-101.out", "P-102.in", 150),
        line("HP-105", "P-102.out", "E-101.shell-in", 100),
        line("HT-106", "E-101.shell-out", "H-101.in", 200),
        line("HP-107", "V-102.vent", "V-103.in", 150),
        line("HP-108", "V-103.vent", "K-101.in", 150),
        line("HP-109", "K-101.out", "E-101.shell-in", 100),
    ]


def _choices() -> list[Connection]:
    series = [
        line("HT-110", "H-101.out", "R-101.in", 250),
        line("HT-111", "R-101.out", "R-102.in", 250),
        line("HT-112", "R-102.out", "E-101.tube-in", 250),
    ]
    parallel = [
        line("HT-113", "H-101.out", "R-101.in", 150),
        line("HT-114", "H-101.out", "R-102.in", 150),
        line("HT-115", "R-101.out", "E-101.tube-in", 150),
        line("HT-116", "R-102.out", "E-101.tube-in", 150),
    ]
    large = [
        line("HP-117", "E-101.tube-out", "EA-101L.in", 200),
        line("HP-118", "EA-101L.out", "V-102.in", 150),
    ]
    small = [
        line("HP-119", "E-101.tube-out", "EA-101S.in", 200),
        line("HP-120", "EA-101S.out", "E-106.shell-in", 150),
        line("HP-121", "E-106.shell-out", "V-102.in", 150),
        line("CW-207", "CWS", "E-106.tube-in", 100),
        line("CW-208", "E-106.tube-out", "CWR", 100),
    ]
    preheated = [
        line("PL-122", "V-102.out", "E-102.tube-in", 100),
        line("PL-123", "E-102.tube-out", "C-101.feed", 150),
        line("PL-124", "C-101.bottom", "E-102.shell-in", 100),
        line("PL-125", "E-102.shell-out", "C-102.feed", 100),
    ]
    cold = [line("PL-126", "V-102.out", "C-101.feed", 100), line("PL-127", "C-101.bottom", "C-102.feed", 100)]
    return [
        *structure("reactors", "series", series),
        *structure("reactors", "parallel", parallel),
        *structure("effluent cooling", "large air cooler", large),
        *structure("effluent cooling", "small air cooler and trim", small),
        *structure("stripper feed", "preheated", preheated),
        *structure("stripper feed", "cold", cold),
    ]


def _distillation() -> list[Connection]:
    return [
        line("PL-128", "C-101.draw", "E-103.in", 150),
        line("PV-129", "E-103.out", "C-101.return", 250),
        line("PV-130", "C-101.top", "E-104.shell-in", 200),
        line("PL-131", "E-104.shell-out", "V-104.in", 100),
        line("PL-132", "V-104.out", "P-103.in", 80),
        line("PL-133", "P-103.out", "C-101.reflux", 50),
        line("PL-134", "C-102.draw", "E-105.in", 200),
        line("PV-135", "E-105.out", "C-102.return", 300),
        line("PV-136", "C-102.top", "EA-102.in", 300),
        line("PL-137", "EA-102.out", "V-105.in", 150),
        line("PL-138", "V-105.out", "P-104.in", 150),
        line("PL-139", "P-104.out", "C-102.reflux", 80),
        line("PL-140", "P-104.out", "TK-102.in", 50),
        line("PL-141", "C-102.bottom", "P-105.in", 150),
        line("PL-142", "P-105.out", "E-107.shell-in", 80),
        line("PL-143", "E-107.shell-out", "TK-103.in", 80),
    ]


def _utilities() -> list[Connection]:
    return [
        line("CW-201", "TP-CWS", "CWS", 200),
        line("CW-202", "CWR", "TP-CWR", 200),
        line("CW-203", "CWS", "E-104.tube-in", 150),
        line("CW-204", "E-104.tube-out", "CWR", 150),
        line("CW-205", "CWS", "E-107.tube-in", 80),
        line("CW-206", "E-107.tube-out", "CWR", 80),
        line("ST-211", "TP-STEAM", "STEAM", 150),
        line("ST-212", "STEAM", "E-103.steam", 80),
        line("ST-213", "STEAM", "E-105.steam", 100),
        line("SC-221", "COND", "TP-COND", 80),
        line("SC-222", "E-103.condensate", "COND", 50),
        line("SC-223", "E-105.condensate", "COND", 50),
        line("FG-231", "TP-FUEL", "FUEL", 50),
        line("FG-232", "FUEL", "H-101.fuel", 50),
        line("FL-241", "FLARE", "TP-FLARE", 200),
        line("FL-242", "V-101.vent", "FLARE", 80),
        line("FL-243", "V-104.vent", "FLARE", 100),
        line("FL-244", "V-105.vent", "FLARE", 100),
    ]
