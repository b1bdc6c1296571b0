"""Cached kernels never outlive their source, and a library can safely compile in other processes."""

import os
import shutil
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import numba
import pytest

from optimizer.kernels import side_by_side
from optimizer.kernels.cache import PACKAGE
from optimizer.kernels.side_by_side import compile_side_by_side

KERNEL = """
from optimizer.kernels.compiled import kernel
from optimizer.toy.helper import step

@kernel
def advance(number):
    return number + step()
"""
HELPER = "from optimizer.kernels.compiled import inlined\n@inlined\ndef step():\n    return {}\n"
CALL = "from optimizer.toy.main import advance as f; print(f(10), len(f.stats.cache_hits))"


def test_a_kernel_is_compiled_again_only_if_code_that_it_can_call_has_changed_or_its_file_is_damaged(
    tmp_path,
):
    package = tmp_path / "optimizer"
    shutil.copytree(PACKAGE, package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "toy").mkdir()
    (package / "toy" / "main.py").write_text(KERNEL)
    settings = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(PACKAGE.parent)}

    def after_writing(path, text):
        path.write_text(text)
        command = [sys.executable, "-B", "-c", CALL]
        value, hits = subprocess.check_output(
            command, cwd=tmp_path, env=os.environ | settings, text=True
        ).split()
        return value, "cached" if int(hits) else "compiled"

    assert after_writing(package / "toy" / "helper.py", HELPER.format(1)) == ("11", "compiled")
    assert after_writing(package / "exact" / "note.py", "# unrelated") == ("11", "cached")
    assert after_writing(package / "toy" / "helper.py", HELPER.format(2)) == ("12", "compiled")
    (kept,) = (tmp_path / "cache").rglob("*.nbc")
    assert after_writing(kept, "damaged") == ("12", "compiled")


def compile_something():
    numba.njit(lambda: 1)()


def test_other_processes_run_only_when_there_is_something_to_compile(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    for name in "optimizer", "pickle", "fnmatch":
        Path(f"{name}.py").write_text("raise SystemExit")
    mark = tmp_path / "done"
    compile_side_by_side(lambda: None, [mark.touch], 3)
    assert not mark.exists()
    compile_side_by_side(compile_something, [partial(sys.exit, 1), lambda: "cannot be sent", mark.touch], 3)
    assert mark.exists()


@pytest.mark.parametrize(
    ("name", "value"), [("frozen", True), ("executable", "missing/python"), ("executable", None)]
)
def test_without_a_python_to_start_the_job_is_done_here(name, value, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, name, value, raising=False)
    here, there = tmp_path / "here", tmp_path / "there"
    compile_side_by_side(lambda: (compile_something(), here.touch()), [there.touch], 3)
    assert (here.exists(), there.exists()) == (True, False)


def test_ctrl_c_leaves_no_process_behind(monkeypatch):
    children, start = [], subprocess.Popen
    monkeypatch.setattr(
        side_by_side.subprocess, "Popen", lambda *a, **k: children.append(start(*a, **k)) or children[-1]
    )

    def interrupted():
        compile_something()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        compile_side_by_side(interrupted, [partial(time.sleep, 100)], 3)
    assert [child.returncode not in (None, 0) for child in children] == [True]


def test_jobs_beyond_the_spare_cores_run_here_and_only_if_something_compiles():
    done = []
    compile_side_by_side(lambda: None, [lambda: done.append("needless")], 0)
    compile_side_by_side(compile_something, [lambda: done.append("here")], 0)
    assert done == ["here"]
