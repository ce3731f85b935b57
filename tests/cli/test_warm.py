"""After `packcol warm`, nothing is left to compile."""

import json
import subprocess
import sys

from packcol.compiled.entry_points import entry_points
from tests.cli.command import run_command

# In a fresh process, since other tests call kernels with types of their own.
KERNELS_USED = """
import json, packcol
from packcol.compiled.entry_points import entry_points
from packcol.compiled.signatures import argument_types

for name in ("olano-ternary", "methanol-water", "co2-caustic", "mea-absorber", "olano-startup"):
    packcol.simulate(packcol.load_case(name)).to_dict()
packcol.sweep(packcol.load_case("olano-ternary"), {"bed.height": [0.1, 0.2, 0.3]})
packcol.reduce_runs(packcol.load_case("lab-runs"), "lab-runs.csv")
used = [k for k in entry_points() if k.signatures and "constants" not in k.py_func.__annotations__]
print(json.dumps({each.__name__: each.signatures == [argument_types(each)] for each in used}))
"""


def test_it_compiles_every_kernel_for_the_types_that_a_run_passes(tmp_path):
    outcome = run_command("warm", "--json")
    assert outcome.status == 0 and json.loads(outcome.out)["kernels"] >= len(entry_points()) > 200
    (tmp_path / "lab-runs.csv").write_text(run_command("examples", "lab-runs.csv").out, encoding="utf-8")
    process = subprocess.run(
        [sys.executable, "-c", KERNELS_USED], capture_output=True, text=True, cwd=tmp_path
    )
    assert process.returncode == 0 and "compiling" not in process.stderr, process.stderr
    are_as_declared = json.loads(process.stdout)
    assert len(are_as_declared) > 50 and [name for name, is_so in are_as_declared.items() if not is_so] == []


def test_it_refuses_a_cache_that_cannot_be_written(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("PACKCOL_CACHE_DIR", str(tmp_path / "file" / "cache"))
    outcome = run_command("warm")
    assert outcome.status == 2 and "PACKCOL_CACHE_DIR" in outcome.err and "cannot be written" in outcome.err
