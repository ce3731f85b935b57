"""Measure everything, and write docs/performance.md. It takes about ten minutes on an idle machine."""

import os
import platform
from importlib.metadata import version
from pathlib import Path
from string import Template

from benchmarks import collocation, first_run, profiles, total_reflux, tower
from benchmarks.timing import Row
from packcol.base.files import write_whole

HERE = Path(__file__).parent
MEASUREMENTS = {
    "starting": (first_run.against_the_first_release, first_run.with_a_warm_cache),
    "single": (
        total_reflux.against_the_baseline,
        tower.against_the_peer,
        tower.with_a_real_gas,
        tower.against_mixed_segments,
        tower.with_the_chemistry_and_in_time,
        collocation.against_scipy,
    ),
    "sweeps": (total_reflux.in_a_sweep, tower.in_a_sweep, total_reflux.on_two_threads),
    "growth": (
        tower.with_more_components,
        tower.with_a_finer_mesh,
        tower.with_more_steps_in_a_batch,
        total_reflux.a_million_cases,
    ),
}


def _hardware() -> str:
    cpu_info, processor = Path("/proc/cpuinfo"), platform.processor()
    for line in cpu_info.read_text(encoding="utf-8").splitlines() if cpu_info.exists() else ():
        if line.startswith("model name"):
            processor = line.partition(":")[2].strip()
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numba", "thermo", "stages-thermo"))
    machine = f"{os.cpu_count()} cores ({processor}), {platform.system()}"
    return f"{machine}, Python {platform.python_version()}, {libraries}"


def _line(row: Row) -> str:
    verdict = "" if row.is_met is None else ": met" if row.is_met else ": **missed**"
    return f"| {row.work} | {row.beside} | {row.measured} | {row.target}{verdict} |"


def main() -> None:
    tables = {}
    for name, measures in MEASUREMENTS.items():
        lines = ["| work | compared with | measured | target |", "|---|---|---|---|"]
        lines += [_line(row) for measure in measures for row in measure()]
        tables[name] = "\n".join(lines)
        print(tables[name], flush=True)
    page = Template((HERE / "performance.md.template").read_text(encoding="utf-8")).substitute(
        tables, hardware=_hardware(), solves=profiles.of_whole_solves(), steps=profiles.of_newton_steps()
    )
    write_whole(HERE.parent / "docs" / "performance.md", page.encode())


if __name__ == "__main__":
    main()
