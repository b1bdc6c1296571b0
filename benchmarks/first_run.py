"""Time `plotplan optimize` of the workshop example with empty caches, routing included.

python -m benchmarks.first_run [OTHER_CHECKOUT]
"""

import argparse
import os
import tempfile
import time
from pathlib import Path

from benchmarks.checkouts import HERE, run_python

WORKSHOP = HERE / "templates" / "workshop"


def timed_runs(checkout: Path) -> list[tuple[float, float]]:
    """The wall and processor seconds of a first run, and of a second."""
    packages = (checkout / each for each in ("plotplan", "dxf_bridge", "optimizer", "graph_model"))
    run_python(checkout, "-m", "compileall", "-q", *packages)  # as installing does
    seconds = []
    with tempfile.TemporaryDirectory() as folder:
        for run in "first", "second":
            command = (
                "optimize",
                WORKSHOP / "plant.dxf",
                WORKSHOP / "process.json",
                "-o",
                Path(folder, f"{run}.dxf"),
            )
            wall, processor = time.perf_counter(), sum(os.times()[:4])
            run_python(checkout, "-m", "plotplan", *command, NUMBA_CACHE_DIR=str(Path(folder, "cache")))
            seconds.append((time.perf_counter() - wall, sum(os.times()[:4]) - processor))
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("other", nargs="?", type=Path, help="a checkout to compare with")
    first_runs = []
    for checkout in filter(None, (HERE, parser.parse_args().other)):
        (wall, processor), (again, _) = timed_runs(checkout)
        print(
            f"{checkout}: first run {wall:.1f} s ({processor:.1f} s of processor), second {again:.1f} s",
            flush=True,
        )
        first_runs.append(wall)
    if len(first_runs) == 2:
        print(f"ratio of the first runs: {first_runs[0] / first_runs[1]:.2f}")


if __name__ == "__main__":
    main()
