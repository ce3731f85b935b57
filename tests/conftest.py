"""What every test needs of its process."""

import gc
import os
import signal
import subprocess
import sys
import threading

import pytest

# A shell's background job ignores Ctrl-C and hands that on, so the tests that press it would never end.
if threading.current_thread() is threading.main_thread():
    signal.signal(signal.SIGINT, signal.default_int_handler)

# The heap of a test process is large, and to search it for garbage at Python's usual rate takes minutes.
gc.set_threshold(100_000, 20, 20)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Before the workers start, so that they neither wait for one another's kernels nor share their cores."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    subprocess.run([sys.executable, "-m", "packcol", "warm"], capture_output=True)
