"""The cache and the notice of long compiling, in new processes that have a cache of their own."""

import os
import subprocess
import sys

import pytest

KERNELS = """
from invsim.core import compiled

compiled.QUIET_SECONDS = {quiet}

@compiled.compiled()
def double(x):
    return 2 * x

@compiled.compiled()
def triple(x):
    return double(x) + x

def model(x: int):
    return {{"y": triple(x) + triple(x / 2)}}
"""
RUN = """
import logging, invsim, kernels

logging.basicConfig(format="%(name)s %(processName)s: %(message)s")
config = {{"model": "own", "sweep": {{"x": [2, 4, 6, 8]}}}}
frame = invsim.run(config, models={{"own": kernels.model}}, jobs={jobs})
assert frame["y"].tolist() == [9, 18, 27, 36]
"""


def messages(folder, script, quiet=0):
    if not (folder / "kernels.py").exists():
        (folder / "kernels.py").write_text(KERNELS.format(quiet=quiet))
    env = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stderr.splitlines()


@pytest.mark.parametrize("jobs", [1, 2])
def test_compiling_is_announced_once_and_a_warm_cache_is_quiet(tmp_path, jobs):
    assert messages(tmp_path, RUN.format(jobs=jobs)) == [
        "invsim MainProcess: Compiling numerical code. This happens only on first use."
    ]
    assert messages(tmp_path, RUN.format(jobs=jobs)) == []


def test_brief_compiling_is_not_announced(tmp_path):
    assert messages(tmp_path, "import kernels; kernels.triple(1)", quiet=3600) == []


def test_another_package_that_compiles_is_not_announced(tmp_path):
    assert messages(tmp_path, "import kernels, numba; numba.njit(lambda x: x)(1)") == []


def test_code_that_cannot_be_cached_is_not_said_to_compile_only_once(tmp_path):
    script = "import kernels; kernels.compiled.compiled()(lambda x: x)(1)"
    script = f"exec(compile({script!r}, 'no file', 'exec'))"
    (message,) = messages(tmp_path, script)
    assert "in every run" in message


# Another process compiles for another type just as this one saves, and its code lands last.
RACE = """
import os, pathlib, subprocess, sys, kernels

replace, theirs = os.replace, {}

def racing(source, target):
    if not theirs:
        subprocess.run([sys.executable, "-c", "import kernels; kernels.double(0.25)"], check=True)
        theirs.update({path: path.read_bytes() for path in pathlib.Path("cache").rglob("*.nbc")})
    replace(source, target)
    for path, content in theirs.items():
        path.write_bytes(content)

os.replace = racing
kernels.double(3)
"""
BOTH_TYPES = "import kernels; assert repr((kernels.double(3), kernels.double(0.25))) == '(6, 0.5)'"


def test_processes_that_compile_at_once_never_leave_another_signatures_code(tmp_path):
    messages(tmp_path, RACE, quiet=3600)
    messages(tmp_path, BOTH_TYPES + "; assert not kernels.double.stats.cache_misses")


def test_a_full_cache_does_not_stop_a_run(tmp_path):
    (tmp_path / "kernels.py").write_text(KERNELS.format(quiet=3600))
    no_room = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10)); "
    assert messages(tmp_path, no_room + BOTH_TYPES) == []
    assert not [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]


def test_a_corrupt_cache_is_compiled_again(tmp_path):
    messages(tmp_path, BOTH_TYPES, quiet=3600)
    cut, altered = sorted((tmp_path / "cache").rglob("*.nbc"))
    cut.write_bytes(cut.read_bytes()[:100])
    altered.write_bytes(altered.read_bytes().replace(b"ELF", b"elf"))
    messages(tmp_path, BOTH_TYPES)
    messages(tmp_path, BOTH_TYPES + "; assert not kernels.double.stats.cache_misses")
