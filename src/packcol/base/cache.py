"""The disk cache. A missing, damaged or unwritable entry costs time and nothing else."""

import contextlib
import hashlib
import json
import os
import re
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import platformdirs

from packcol.base.files import write_whole
from packcol.base.progress import is_terminal, say_once
from packcol.base.version import __version__

_CHECKSUM_LENGTH = 64
_FILE_NAME_LENGTH = 40
# An entry's version and hash, as also in the name of its lock or its draft. Release 0.1.0 gave no version.
_FILE_NAME = re.compile(rf"\.?(?:(\d+(?:\.\d+)*)\S*-)?[0-9a-f]{{{_FILE_NAME_LENGTH}}}(?:\.lock|\.\w+\.part)?")
_DAY = 86400.0  # s
_MAX_UNUSED_DAYS = 30
_MAX_WAIT = 120.0  # s, for a process that has claimed an entry. It may have been suspended.


def cache_folder() -> Path:
    """`PACKCOL_CACHE_DIR`, or the user's own cache folder."""
    return Path(os.environ.get("PACKCOL_CACHE_DIR") or platformdirs.user_cache_dir("packcol"))


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode("utf-8", "replace") + content).hexdigest().encode()


def _entry_path(section: str, key: str) -> Path:
    return cache_folder() / section / f"{__version__}-{_checksum(key, b'').decode()[:_FILE_NAME_LENGTH]}"


def _belongs_to_another_user(status: os.stat_result) -> bool:
    return hasattr(os, "geteuid") and status.st_uid not in (os.geteuid(), 0)


def has_entry(section: str, key: str) -> bool:
    """Whether something is stored under `key`. It may still prove damaged."""
    try:
        return _entry_path(section, key).is_file()
    except (OSError, RuntimeError):
        return False


def read_entry(section: str, key: str) -> bytes | None:
    """What was stored under `key`, or None if it is absent, damaged or another user's."""
    try:
        path = _entry_path(section, key)
        if _belongs_to_another_user(status := path.stat()):
            return None
        stored = path.read_bytes()
    except (OSError, RuntimeError):
        return None
    if time.time() - status.st_mtime > _DAY:
        with contextlib.suppress(OSError):
            os.utime(path)  # which tells pruning that it is in use
    content = stored[_CHECKSUM_LENGTH:]
    return content if stored[:_CHECKSUM_LENGTH] == _checksum(key, content) else None


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]


@cache
def prune(section: Path) -> None:
    """Delete the entries of earlier releases, and those long unused. No other file is touched.

    A section is pruned only when it is added to, so a complete set of kernels never expires.
    """
    for path in section.glob("*"):
        if name := _FILE_NAME.fullmatch(path.name):
            with contextlib.suppress(OSError):
                is_unused = time.time() - path.stat().st_mtime > _MAX_UNUSED_DAYS * _DAY
                if is_unused or _release(name[1] or "") < _release(__version__):
                    path.unlink()


def _make_section(section: str) -> Path:
    (folder := cache_folder()).mkdir(mode=0o700, parents=True, exist_ok=True)
    (folder / section).mkdir(mode=0o700, exist_ok=True)
    return folder / section


def why_unwritable() -> str | None:
    """None if kernels can be kept."""
    try:
        tempfile.TemporaryFile(dir=_make_section("kernels")).close()
    except (OSError, RuntimeError) as error:
        return _reason(error)
    return None


def _reason(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)


def write_entry(section: str, key: str, content: bytes) -> None:
    """Store `content` for this user alone, or say once that the disk does not allow it."""
    place = "its folder"
    try:
        place = str(cache_folder())
        prune(_make_section(section))
        write_whole(_entry_path(section, key), _checksum(key, content) + content, private=True)
    except (OSError, RuntimeError) as error:
        say_once(
            f"the cache cannot be written in {place} ({_reason(error)}), so every run repeats this work. "
            "Set PACKCOL_CACHE_DIR to a folder that you can write to.",
            subject="unwritable cache",
        )


@contextlib.contextmanager
def claimed(section: str, key: str, waits: bool) -> Iterator[bool]:
    """Keep other processes from making the same entry meanwhile. Yields False if another one still has it."""
    from filelock import FileLock, Timeout

    with contextlib.ExitStack() as stack:
        is_ours = True
        try:
            path = _make_section(section) / f"{_entry_path(section, key).name}.lock"
            stack.enter_context(FileLock(path, _MAX_WAIT if waits else 0.0, mode=0o600))
            stack.callback(_remove_lock, path)
        except Timeout:
            is_ours = False
        except (OSError, RuntimeError):  # With no locks, work may be done twice, and that is all.
            pass
        yield is_ours


def _remove_lock(path: Path) -> None:
    with contextlib.suppress(OSError):  # as on Windows, where the lock removes its own file
        path.unlink()


def cached_data(section: str, key: Any, compute: Callable[[], Any]) -> Any:
    """`compute()`, kept as JSON. `key` must hold everything that the value depends on."""
    key_text = json.dumps(key, sort_keys=True)
    content = read_entry(section, key_text)
    if content is None:
        if is_terminal(sys.stderr):
            say_once(
                f"reading the {section} that this run needs; later runs have them at once.", subject=section
            )
        content = json.dumps(compute()).encode()
        write_entry(section, key_text, content)
    return json.loads(content)
