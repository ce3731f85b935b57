"""The processor cores that packcol may use."""

import math
import os
from contextlib import suppress
from pathlib import Path

_CONTAINER_QUOTA = Path("/sys/fs/cgroup/cpu.max")  # Linux: the time allowed in a period, and that period


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):  # no such file, or "max"
        allowed, period = map(int, _CONTAINER_QUOTA.read_text(encoding="ascii").split())
        cores = min(cores, math.ceil(allowed / period))
    return cores
