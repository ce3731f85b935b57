"""Starting the command: with a warm cache, and for the first time beside the first release."""

import io
import subprocess
import tempfile
import zipfile
from pathlib import Path

from benchmarks.timing import Row, best_times, run_python, shown

_ROOT, _FIRST_RELEASE = Path(__file__).parent.parent, "a8c769c"
_RUN = ("-m", "packcol", "run")
_EXAMPLES = {
    "olano-ternary": "total reflux",
    "methanol-water": "distillation",
    "acetone-scrubber": "absorption",
}
_TARGET = 0.5


def _first_run(source: Path, example: str) -> float:
    with tempfile.TemporaryDirectory() as cache:
        run_python("-m", "compileall", "-q", str(source))  # as an installation does
        return run_python(*_RUN, example, PACKCOL_CACHE_DIR=cache, PYTHONPATH=str(source)).seconds


def against_the_first_release() -> list[Row]:
    """That release's source is taken from the repository's history."""
    archive = subprocess.check_output(["git", "archive", "--format=zip", _FIRST_RELEASE, "src"], cwd=_ROOT)
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
        for example, kind in _EXAMPLES.items():
            then, now = (_first_run(root / "src", example) for root in (Path(folder), _ROOT))
            work, measured = (
                f"the first run of {kind}, {example}",
                f"{shown(now)}: {now / then:.2f} times as long",
            )
            rows.append(
                Row(work, f"{_FIRST_RELEASE}, {shown(then)}", measured, str(_TARGET), now <= _TARGET * then)
            )
    return rows


def with_a_warm_cache() -> list[Row]:
    with tempfile.TemporaryDirectory() as cache:
        everything = run_python("-m", "packcol", "warm", PACKCOL_CACHE_DIR=cache).seconds
        new_mixture = run_python(*_RUN, "olano-ternary", PACKCOL_CACHE_DIR=cache).seconds
        warm, imports = best_times(
            lambda: run_python(*_RUN, "olano-ternary", PACKCOL_CACHE_DIR=cache),
            lambda: run_python("-c", "import numba, pandas"),
        )
        megabytes = run_python(*_RUN, "olano-ternary", watches_memory=True, PACKCOL_CACHE_DIR=cache).megabytes
    return [
        Row("`packcol warm`, from an empty cache", "", shown(everything)),
        Row(
            "the first `packcol run olano-ternary` after that, which reads its properties",
            "",
            shown(new_mixture),
        ),
        Row(
            "each later `packcol run olano-ternary`",
            '`python -c "import numba, pandas"`',
            f"{shown(warm)}: {warm / imports:.1f} times as long, {megabytes:.0f} MB",
            "3, 400 MB",
            warm <= 3 * imports and megabytes < 400,
        ),
    ]
