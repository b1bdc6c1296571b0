"""Install plotplan into .venv in this checkout, then run the workshop example or the tests.

`dev` only installs, with the tools of the checks.

python3 scripts/bootstrap.py demo
python3 scripts/bootstrap.py dev
python3 scripts/bootstrap.py test [PYTEST ARGUMENTS]
"""

import argparse
import importlib.util
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
LEAST_PYTHON = (3, 11)


def run(*command: object) -> None:
    words = [str(each) for each in command]
    print(">", " ".join(words), flush=True)
    if status := subprocess.call(words, cwd=ROOT):
        sys.exit(status)


def install(requirement: str, *options: str) -> None:
    """An environment of its own works even where the system's pip is externally managed."""
    # One that exists is left alone: making it again with another Python would mix the two.
    if not any(PROGRAMS.glob("python*")):
        create_environment()
    python = PROGRAMS / "python"
    has_own_pip = any(PROGRAMS.glob("pip*"))
    pip = [python, "-m", "pip"] if has_own_pip else [sys.executable, "-m", "pip", "--python", python]
    run(*pip, "install", "--quiet", "--disable-pip-version-check", *options, "--editable", requirement)


def create_environment() -> None:
    if importlib.util.find_spec("ensurepip"):
        run(sys.executable, "-m", "venv", ENVIRONMENT)
    elif importlib.util.find_spec("pip"):  # Debian and Ubuntu ship ensurepip apart from Python
        run(sys.executable, "-m", "venv", "--without-pip", ENVIRONMENT)
    else:
        sys.exit("This Python has no pip. On Debian or Ubuntu, run: sudo apt install python3-venv")


def demo() -> None:
    install(".")
    plotplan = PROGRAMS / "plotplan"
    run(plotplan, "example", "demo")
    run(plotplan, "optimize", "demo/plant.dxf", "demo/process.json", "-o", "demo/layout.dxf")
    print(f"Open {ROOT / 'demo' / 'layout.dxf'} in your CAD program. The command is {plotplan}")


def dev() -> None:
    install(".[dev]", "--no-compile")  # most of these modules are never imported


def test(arguments: list[str]) -> None:
    dev()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each process that a test starts parses them again
    in_parallel = "--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal"
    run(PROGRAMS / "python", "-m", "pytest", *in_parallel, "-ra", *arguments)


def main() -> None:
    if sys.version_info < LEAST_PYTHON:
        sys.exit(f"plotplan needs Python 3.11 or later, and this is {sys.version.split()[0]}")
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("task", choices=["demo", "dev", "test"])
    parser.add_argument("rest", nargs=argparse.REMAINDER, help="passed on to pytest")
    arguments = parser.parse_args()
    if arguments.task == "demo":
        demo()
    elif arguments.task == "dev":
        dev()
    else:
        test(arguments.rest)


if __name__ == "__main__":
    main()
