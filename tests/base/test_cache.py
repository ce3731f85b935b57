"""What the cache deletes, what it leaves, and what it says."""

import os
import sys
import time

import pytest

from packcol import __version__
from packcol.base import cache, progress

HASH, DAY = "0123456789" * 4, 86400


@pytest.fixture
def kernels(tmp_path, monkeypatch):
    monkeypatch.setenv("PACKCOL_CACHE_DIR", str(tmp_path))
    (folder := tmp_path / "kernels").mkdir()
    return folder


def age(path, days):
    path.touch()
    os.utime(path, (time.time() - days * DAY,) * 2)


@pytest.mark.parametrize(
    ("name", "days", "is_kept"),
    [
        (HASH, 0, False),  # as 0.1.0 named them
        (f"0.1.9-{HASH}", 0, False),
        (f"{__version__}-{HASH}", 29, True),
        (f"{__version__}-{HASH}", 31, False),
        (f"0.100.0-{HASH}", 0, True),
        (f"99.0.0rc1-{HASH}", 31, False),
        (f".{__version__}-{HASH}.0a1b2c.part", 0, True),  # another process is writing it
        (f".{__version__}-{HASH}.0a1b2c.part", 31, False),
        (f"{__version__}-{HASH}.lock", 31, False),
        ("my notes.txt", 400, True),
        (f"{HASH}.csv", 400, True),
    ],
)
def test_writing_prunes_earlier_releases_and_what_is_unused(kernels, name, days, is_kept):
    age(kernels / name, days)
    cache.write_entry("kernels", "key", b"new")
    assert (kernels / name).exists() == is_kept and cache.read_entry("kernels", "key") == b"new"


def test_reading_an_entry_keeps_it(kernels):
    for key in ("read", "unread"):
        cache.write_entry("kernels", key, b"code")
    for path in kernels.iterdir():
        age(path, 40)
    cache.read_entry("kernels", "read")
    cache.prune.__wrapped__(kernels)
    assert cache.has_entry("kernels", "read") and not cache.has_entry("kernels", "unread")


def test_a_new_mixture_leaves_the_kernels_of_an_old_image(kernels):
    age(entry := kernels / f"{__version__}-{HASH}", 400)
    cache.write_entry("properties", "key", b"new")
    assert cache.why_unwritable() is None and entry.exists()


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_terminal_is_told_once_that_properties_are_being_read(kernels, monkeypatch, capsys, is_terminal):
    monkeypatch.setattr(progress, "_said", {})
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    assert [cache.cached_data("properties", key, lambda: 7) for key in "aba"] == [7] * 3
    assert capsys.readouterr().err.count("reading the properties") == is_terminal
