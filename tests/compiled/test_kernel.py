"""The cache of compiled kernels, tried in fresh processes on a copy of the package."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import packcol
from packcol.base import cores
from packcol.compiled import ahead
from packcol.compiled.linear import factor, solve, solve_columns

CALLEE = "from packcol.compiled.kernel import kernel\n\n@kernel\ndef inner(x):\n    return {} * x\n"
CALLER = (
    "from packcol.compiled.kernel import kernel\nfrom packcol.base.callee import inner\n\n@kernel\ndef "
    "outer(x: float) -> float:\n    return inner(x)\n"
)


@pytest.fixture
def copy(tmp_path):
    source, target = Path(packcol.__file__).parent, tmp_path / "packcol"
    for package in ("base", "compiled"):
        shutil.copytree(source / package, target / package, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(source / "__init__.py", target)
    (target / "base" / "callee.py").write_text(CALLEE.format(2.0))
    (target / "base" / "caller.py").write_text(CALLER)
    return tmp_path


def start(folder, cache="cache", script="print(outer(1.0))", stderr=subprocess.PIPE):
    environment = {**os.environ, "PYTHONPATH": str(folder), "PACKCOL_CACHE_DIR": str(folder / cache)}
    command = [sys.executable, "-B", "-c", f"from packcol.base.caller import outer\n{script}"]
    return subprocess.Popen(
        command, env=environment, cwd=folder, stdout=subprocess.PIPE, stderr=stderr, text=True
    )


def outcome(process):
    """What it printed, and whether it compiled."""
    printed, said = process.communicate()
    assert process.returncode == 0, said
    return float(printed), "compiling" in said


def test_the_cache_is_reused_and_follows_an_edit_to_a_callee(copy):
    together = [outcome(process) for process in [start(copy) for _ in range(3)]]
    assert sorted(together) == [(2.0, False), (2.0, False), (2.0, True)]  # two of them waited for the third
    assert len(list((copy / "cache" / "kernels").iterdir())) == 1
    assert outcome(start(copy)) == (2.0, False)
    (copy / "packcol" / "base" / "callee.py").write_text(CALLEE.format(3.0))
    assert outcome(start(copy)) == (3.0, True)


def test_a_damaged_or_unusable_cache_costs_only_time(copy):
    outcome(start(copy))
    for entry in (copy / "cache" / "kernels").iterdir():
        assert os.name != "posix" or entry.stat().st_mode & 0o077 == 0
        content = bytearray(entry.read_bytes())
        content[len(content) // 2] ^= 1
        entry.write_bytes(content)
    assert outcome(start(copy)) == (2.0, True)
    (copy / "file").write_text("not a folder")
    printed, said = start(copy, "file/cache").communicate()
    assert float(printed) == 2.0 and said.count("the cache cannot be written") == 1
    assert str(copy / "file" / "cache") in said and "PACKCOL_CACHE_DIR" in said


AHEAD = """
import time
from packcol.compiled import ahead
from packcol.compiled.kernel import missing_entry
from packcol.compiled.signatures import argument_types

ahead.compile_ahead(outer)
for _ in range(1200):
    time.sleep(0.1 * bool(missing_entry(outer, argument_types(outer))))
print(outer(1.0))
"""


def test_another_process_compiles_ahead(copy, monkeypatch):
    monkeypatch.setenv("PACKCOL_COMPILE_PROCESSES", "1")
    assert outcome(start(copy, script=AHEAD)) == (2.0, False)


def test_the_number_of_those_processes_is_the_users_or_what_a_container_allows(monkeypatch, tmp_path):
    monkeypatch.setattr(cores, "_CONTAINER_QUOTA", quota := tmp_path / "cpu.max")
    unlimited = cores.usable_cores()
    for content, expected in (("max 100000\n", unlimited), ("50000 100000\n", 1)):
        quota.write_text(content)
        assert cores.usable_cores() == expected
    monkeypatch.setenv("PACKCOL_COMPILE_PROCESSES", "0")
    assert ahead._process_count() == 0
    monkeypatch.setenv("PACKCOL_COMPILE_PROCESSES", "many")
    with pytest.raises(packcol.InputError, match='PACKCOL_COMPILE_PROCESSES = "many"'):
        ahead._process_count()


@pytest.mark.skipif(os.name != "posix", reason="it needs a pseudo-terminal")
def test_only_a_terminal_is_shown_what_is_being_compiled(copy, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    screen, terminal = os.openpty()
    assert start(copy, stderr=terminal).communicate()[0] == "2.0\n"
    assert b"Compiling kernel 1: outer" in os.read(screen, 100_000)
    os.close(screen), os.close(terminal)
    assert "Compiling kernel" not in start(copy, "other").communicate()[1]


@pytest.mark.parametrize("size", [2, 4, 7, 8, 9, 61])
def test_lu_equals_numpy(size):
    rng = np.random.default_rng(1)
    matrix, sides = rng.normal(size=(size, size)), rng.normal(size=(size, 3))
    matrix[0, 0] = matrix[size // 2 + 1 :, : size // 2] = 0.0
    expected, pivots, first = (
        np.linalg.solve(matrix, sides),
        np.empty(size, dtype=np.int64),
        sides[:, 0].copy(),
    )
    factor(matrix, pivots, size)
    solve(matrix, pivots, size, first)
    solve_columns(matrix, pivots, size, sides)
    assert sides == pytest.approx(expected) and first == pytest.approx(expected[:, 0])
