"""A full disk, signals and missing fonts, provoked in a real process."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.plotplan.cli.running import PROGRAM, QUICK, WORKSHOP, at, pipe_count, read_json, run, write_pair

resource = pytest.importorskip("resource", reason="needs POSIX signals, terminals and limits")

LONG_SEARCH = f"optimize {WORKSHOP} -o out.dxf --json out.json --time-limit 200 --workers 1"
SIGNALS = [signal.SIGINT, signal.SIGTERM, signal.SIGHUP]


@pytest.fixture(autouse=True)
def heeded_hang_up():
    """If the tests run under nohup, the program would rightly ignore the signal too."""
    earlier = signal.signal(signal.SIGHUP, signal.SIG_DFL)
    yield
    signal.signal(signal.SIGHUP, earlier)


def with_room(size, command, **environment):
    """No file can grow past `size` bytes."""
    return subprocess.run(
        command,
        capture_output=True,
        text=True,
        env=os.environ | environment,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
    )


def signalled_at(event, name, number, line):
    """The process sends itself the signal at the first such audit event that mentions `name`."""
    script = f"""
import os, runpy, sys
waiting = [True]
def hook(event, arguments):
    if waiting and event == {event!r} and {name!r} in str(arguments[0]):
        waiting.clear()
        os.kill(os.getpid(), {int(number)})
sys.addaudithook(hook)
runpy.run_module("plotplan", run_name="__main__")
"""
    return subprocess.run([sys.executable, "-c", script, *line.split()], capture_output=True, text=True)


def read_until(screen, words):
    shown = b""
    while words not in shown:
        shown += os.read(screen, 4096)


@pytest.mark.parametrize(
    ("line", "size"),
    [
        ("report --no-route -o old.pdf", 4000),
        ("report --no-route -o old.xlsx", 1000),
        ("report --no-route -o old.xlsx", 6000),
        ("export -o old.xlsx", 1000),
    ],
)
def test_a_full_disk_gets_one_message_and_leaves_the_old_file(line, size):
    run(f"{line} {WORKSHOP}")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = with_room(size, [*PROGRAM, *line.split(), *WORKSHOP.split()])
    (message,) = done.stderr.splitlines()
    assert done.returncode == 2
    assert message.startswith(f"error: {line.split()[-1]}: cannot be written")
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("name", ["full.pdf", "full.xlsx"])
def test_a_report_on_a_full_disk_does_not_cost_the_search(name, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    Path(name).symlink_to("/dev/full")
    done = run(f"optimize {WORKSHOP} {QUICK} -o out.dxf --json out.json --report {name}", 2)
    assert f"{name}: cannot be written (No space left on device)" in done.stderr
    assert pipe_count("out.dxf") > 0
    assert read_json("out.json")["pipes"]


def test_a_cache_that_cannot_be_written_neither_ends_the_run_nor_revives_old_code(tmp_path):
    script = """
import sys
from plotplan.cli.progress import running_kernels
from optimizer.kernels import cache, compiled
cache.source_digest = lambda _: sys.argv[1]
STEP = int(sys.argv[1])
with running_kernels():
    print(compiled.kernel(lambda number: number + STEP)(10))
"""
    Path("release.py").write_text(script)
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": os.pathsep.join(sys.path)}
    old, full, later = (
        with_room(size, [sys.executable, "release.py", step], **cache)
        for size, step in ((10**9, "1"), (3000, "2"), (10**9, "2"))
    )
    assert (old.stdout, full.stdout, later.stdout) == ("11\n", "12\n", "12\n")
    (warning,) = [line for line in full.stderr.splitlines() if "Compiling" not in line]
    assert warning.startswith(f"warning: {tmp_path / 'cache'}")


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_ends_the_search_and_keeps_the_best_even_with_the_terminal_gone(number):
    screen, terminal = os.openpty()
    xterm = os.environ | {"TERM": "xterm"}
    command = [*PROGRAM, *LONG_SEARCH.split()]
    with subprocess.Popen(command, stdout=terminal, stderr=terminal, env=xterm) as process:
        try:
            os.close(terminal)
            read_until(screen, b" s, best ")
            os.close(screen)
            process.send_signal(number)
            process.send_signal(number)  # as a shell passes it on
            assert process.wait(timeout=150) == 0
        finally:
            process.kill()
    assert read_json("out.json")["interrupted"]
    assert pipe_count("out.dxf") > 0


@pytest.mark.parametrize("number", SIGNALS)
@pytest.mark.parametrize(
    ("event", "name"),
    [("import", "click"), ("import", "ezdxf"), ("import", "numpy.dtypes"), ("os.rename", ".plot")],
)
def test_a_signal_while_starting_or_saving_leaves_no_traceback_and_no_draft(event, name, number):
    before = set(Path().iterdir())
    done = signalled_at(event, name, number, f"export {WORKSHOP} -o whole.json")
    assert (done.returncode, done.stderr.split()[0], done.stderr.count("\n")) == (130, "Stopped.", 1)
    assert set(Path().iterdir()) == before


def test_nohup_is_respected():
    earlier = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        done = signalled_at("import", "ezdxf", signal.SIGHUP, f"export {WORKSHOP} -o whole.json")
    finally:
        signal.signal(signal.SIGHUP, earlier)
    assert done.returncode == 0


@pytest.mark.parametrize("line", ["report pair.json -o", f"optimize pair.json {QUICK} -o out.dxf --report"])
@pytest.mark.parametrize(("tag", "count"), [("P-\U00030000", 1), ("Ж-1", 0)])
def test_letters_that_no_font_has_get_a_warning(line, tag, count):
    write_pair(at(2, 2, id=tag), at(8, 2))
    done = run(f"{line} plan.pdf --no-route --json out.json")
    assert done.stderr.count("no installed font") == len(read_json("out.json")["warnings"]) == count
