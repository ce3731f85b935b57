"""Speed, as ratios measured within one run. `python -m benchmarks` writes docs/performance.md."""

import os

# From Python 3.12 on, the profiler sees the kernels only with this, which numba reads when it is imported.
os.environ.setdefault("NUMBA_ENABLE_SYS_MONITORING", "1")
