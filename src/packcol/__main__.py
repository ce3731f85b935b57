"""The process of the `packcol` command, which `python -m packcol` starts too."""

import _thread
import gc
import signal
import sys
import threading
import time
from typing import Any

_lost_interrupt = threading.Event()


def _interrupt_soon() -> None:
    time.sleep(0.01)
    _thread.interrupt_main()


def _repeat_lost_interrupt(lost: Any) -> None:
    """Python drops a Ctrl-C that arrives in a callback or a finalizer, and compiling is full of those."""
    if isinstance(lost.exc_value, KeyboardInterrupt):
        _lost_interrupt.set()
        # Not a `Timer`, whose start waits for its thread, and so could be interrupted itself.
        _thread.start_new_thread(_interrupt_soon, ())
    else:
        sys.__unraisablehook__(lost)


def run_program() -> None:
    sys.unraisablehook = _repeat_lost_interrupt
    # Looking for garbage while importing, and again at exit, would be a good part of a short run.
    gc.set_threshold(100_000, 20, 20)
    try:
        from packcol.cli.main import main

        main(lost_interrupt=_lost_interrupt)
    except KeyboardInterrupt:  # before `main` could catch it
        sys.exit(128 + signal.SIGINT)
    finally:
        gc.freeze()


if __name__ == "__main__":
    run_program()
