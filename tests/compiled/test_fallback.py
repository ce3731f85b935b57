"""Kernels under a numba whose private parts are missing or changed, each in a fresh process."""

import json
import os
import shutil
import subprocess
import sys

import pytest

import packcol
from packcol.base.cache import cache_folder

# Each script changes numba as a new release might, in such a way that numba itself goes on working.
PREAMBLE = """
import inspect, sys, textwrap
import numba
from numba.core import caching, codegen, compiler, dispatcher, registry

registry.cpu_target.target_context.refresh()  # numba's own lazy imports

def rewrite(owner, method, old, new):
    function = getattr(owner, method)
    source = textwrap.dedent(inspect.getsource(function))
    assert old in source
    defined = {}
    exec(source.replace(old, new), function.__globals__, defined)
    setattr(owner, method, defined[method])

def rename(owner, old, new):
    setattr(owner, new, getattr(owner, old))
    delattr(owner, old)
"""

MISSING_CLASS = "del caching.NullCache"
LINKING_SIGNATURE = """
rewrite(codegen.CPUCodeLibrary, "_optimize_functions", "self, ll_module", "self, ll_module, level")
rewrite(codegen.CPUCodeLibrary, "add_llvm_module", "functions(ll_module)", "functions(ll_module, 3)")
"""
CHANGES = {
    "a missing class": MISSING_CLASS,
    "a missing module": "sys.modules['numba.core.caching'] = None",
    "a missing option": "del registry.cpu_target.options.__mro__[1]._nrt",
    "a renamed method of the library": """
rename(codegen.CPUCodeLibrary, "_optimize_final_module", "_optimize")
rewrite(codegen.CPUCodeLibrary, "finalize", "_optimize_final_module", "_optimize")
""",
    "a renamed method of the cache": """
rename(caching.NullCache, "load_overload", "load")
del caching._Cache.load_overload
rewrite(dispatcher.Dispatcher, "compile", "load_overload", "load")
""",
    "a renamed cache": """
rewrite(dispatcher.Dispatcher, "__init__", "self._cache =", "self._store =")
rewrite(dispatcher.Dispatcher, "compile", "self._cache.", "self._store.")
""",
    "a new argument when linking": LINKING_SIGNATURE,
    "a new argument when loading": """
caching.NullCache.load_overload = lambda self, sig, context, flags: None
rewrite(dispatcher.Dispatcher, "compile", "(sig, self.targetctx)", "(sig, self.targetctx, flags=None)")
""",
    "a renamed method when saving": "rename(compiler.CompileResult, '_reduce', '_state')",
}

# `factor` goes through the cache, and `solve` is linked.
KERNELS = """
import numpy as np
from packcol.compiled.kernel import kernel
from packcol.compiled.linear import factor, solve

@kernel
def first_unknown(matrix, pivots, vector):
    solve(matrix, pivots, 1, vector)
    return vector[0]

matrix, pivots = np.array([[4.0]]), np.zeros(1, dtype=np.int64)
factor(matrix, pivots, 1)
print(first_unknown(matrix, pivots, np.array([2.0])))
"""

FAULTY_KERNELS = """
from packcol.compiled.kernel import kernel

@kernel
def inner(x):
    return x.no_such_field

@kernel
def outer(x):
    return inner(x)

outer(1.0)
"""


def run(script, cache, change=""):
    return subprocess.run(
        [sys.executable, "-c", "\n".join((PREAMBLE, change, script))],
        env={**os.environ, "PACKCOL_CACHE_DIR": str(cache), "NUMBA_OPT": "0"},
        capture_output=True,
        text=True,
    )


def assert_fell_back_once(process):
    assert process.returncode == 0, process.stderr
    assert process.stderr.count("Falling back on plain njit") == 1, process.stderr
    assert "every run compiles again" in process.stderr and "pip install" in process.stderr


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_in_numba_costs_only_time(change, tmp_path):
    process = run(KERNELS, tmp_path, CHANGES[change])
    assert_fell_back_once(process)
    assert float(process.stdout) == 0.5


def test_a_change_that_shows_only_when_a_saved_kernel_is_loaded(tmp_path):
    change = "compiler.CompileResult._rebuild = classmethod(lambda cls, context: None)"
    assert "Falling back" not in run(KERNELS, tmp_path, change).stderr
    process = run(KERNELS, tmp_path, change)
    assert_fell_back_once(process)
    assert float(process.stdout) == 0.5


@pytest.mark.parametrize("change", ["", LINKING_SIGNATURE], ids=["as it is", "changed"])
def test_an_error_in_a_kernel_surfaces_and_is_not_blamed_on_numba(change, tmp_path):
    process = run(FAULTY_KERNELS, tmp_path, change)
    assert process.returncode == 1
    assert "TypingError" in process.stderr and "no_such_field" in process.stderr
    assert ("Falling back" in process.stderr) == bool(change)


COLUMN = "packcol.simulate(packcol.load_case('olano-binary')).summary.hetp"
BUBBLE_POINT = (
    "packcol.Mixture(['hexane', 'heptane'], vapor='ideal').bubble_point([0.5, 0.5], 1e5).temperature"
)


# A whole column takes a minute to compile this way, so only one of the two changes gets one.
@pytest.mark.parametrize(
    ("change", "answer"),
    [(MISSING_CLASS, COLUMN), (LINKING_SIGNATURE, BUBBLE_POINT)],
    ids=["on import", "on compiling"],
)
def test_the_answers_are_the_same_without_the_private_parts(change, answer, tmp_path):
    expected = eval(answer, {"packcol": packcol})
    shutil.copytree(
        cache_folder() / "properties", tmp_path / "properties", ignore=shutil.ignore_patterns(".*")
    )
    process = run(f"import packcol; print({answer})", tmp_path, change)
    assert_fell_back_once(process)
    assert json.loads(process.stdout) == pytest.approx(expected, rel=1e-6)
