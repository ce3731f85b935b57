"""Timing work in this process and in fresh ones."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import psutil


class Row(NamedTuple):
    work: str
    beside: str
    measured: str
    target: str = ""
    is_met: bool | None = None


def best_times(*works: Callable[[], Any], rounds: int = 7) -> list[float]:
    """The minimum time of each, in seconds. They take turns, so a slow spell of the machine falls on all."""
    best = [float("inf")] * len(works)
    for work in works:
        work()
    for _ in range(rounds):
        for k, work in enumerate(works):
            start = time.perf_counter()
            work()
            best[k] = min(best[k], time.perf_counter() - start)
    return best


class Run(NamedTuple):
    seconds: float
    megabytes: float
    printed: str

    @property
    def data(self) -> Any:
        return json.loads(self.printed)


def run_python(*arguments: str, watches_memory: bool = False, **variables: str) -> Run:
    """A fresh interpreter, with these environment variables. Its peak memory may be sampled every 5 ms."""
    environment = os.environ | variables
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [sys.executable, *arguments],
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        encoding="utf-8",
    )
    while watches_memory and process.poll() is None:
        try:
            peak = max(peak, process.memory_info().rss)
        except psutil.Error:
            break
        time.sleep(0.005)
    printed, _ = process.communicate()
    if process.returncode:
        raise RuntimeError(f"{arguments} failed")
    return Run(time.perf_counter() - start, peak / 1e6, printed)


def shown(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"
