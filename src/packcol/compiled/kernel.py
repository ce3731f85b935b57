"""The decorator of the compiled core, and its disk cache.

numba's own cache stamps a function with its own file alone, so it keeps a stale copy of a callee that
was edited elsewhere. This one keys each kernel on every file that it imports.

The cache and the linking use numba's private parts. Where one of those is missing or changed, kernels fall
back on plain `njit`. No kernel's own code runs under that guard, so its errors surface as they are.
"""

import itertools
import pickle
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, cached_property
from typing import Any, TypeVar, cast

import numba
import numpy as np

from packcol.base.cache import claimed, has_entry, read_entry, write_entry
from packcol.base.fingerprints import source_fingerprint
from packcol.base.progress import say_once, shown_activity

Function = TypeVar("Function", bound=Callable[..., Any])

_NEWEST_NUMBA_TESTED = "0.68"
_PUBLIC_OPTIONS = {"nogil": True, "error_model": "numpy"}
_OPTIONS = {**_PUBLIC_OPTIONS, "nopython": True, "no_cfunc_wrapper": True, "_nrt": False}

_REORDERING = {"fastmath": {"reassoc", "contract"}}

_fallback, _compilations = threading.Event(), itertools.count(1)


@contextmanager
def _falling_back() -> Iterator[None]:
    """Guards a use of numba's private parts. After an error in it, every kernel acts as plain `njit`."""
    try:
        yield
    except Exception as error:
        # No change in numba, but a Ctrl-C that Python dropped in LLVM's callback.
        if isinstance(error, RuntimeError) and "no compiled object yet" in str(error):
            raise
        cause = f"{type(error).__name__}: {error}".splitlines()[0]
        _fallback.set()
        say_once(
            f"numba {numba.__version__} has changed a private part that packcol uses ({cause}). "
            "Falling back on plain njit: the results are the same, but every run compiles again, which can "
            "take a minute, and solves more slowly. Upgrade packcol, or install the numba that it was tested "
            f'with: pip install "numba=={_NEWEST_NUMBA_TESTED}.*"',
            subject="fallback",
        )


with _falling_back():
    from numba.core import compiler, serialize, sigutils
    from numba.core.caching import NullCache
    from numba.core.compiler_lock import global_compiler_lock
    from numba.core.registry import CPUDispatcher
    from numba.core.runtime import rtsys

    from packcol.compiled.linking import PartLibrary, compiler_flags, type_as_part
    from packcol.compiled.pipeline import KernelCompiler, KernelLibrary, KernelLower

if _fallback.is_set():
    NullCache = CPUDispatcher = object  # noqa: F811 (the classes below are then never used)


class _KernelCache(NullCache):
    """One checksummed file for each compiled signature, so that there is no index to race on.

    The two methods that numba calls take any arguments, so that a change in those fails inside the guard.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function

    def load_overload(self, *arguments: Any, **keywords: Any) -> Any:
        if not _fallback.is_set():
            with _falling_back():
                return _load(self.function, *arguments, **keywords)
        return None

    def save_overload(self, *arguments: Any, **keywords: Any) -> None:
        if not _fallback.is_set():
            with _falling_back():
                _save(self.function, *arguments, **keywords)


def _cache_key(function: Callable[..., Any], signature: Any, codegen: Any) -> str | None:
    fingerprint = source_fingerprint(function.__module__)
    if fingerprint is None or function.__closure__:
        return None
    arguments, _ = sigutils.normalize_signature(signature)
    platform = (sys.version, numba.__version__, np.__version__, codegen.magic_tuple())
    name = (function.__module__, function.__qualname__)
    return repr((name, fingerprint, [str(a) for a in arguments], platform, numba.config.BOUNDSCHECK))


def _load(function: Callable[..., Any], signature: Any, target_context: Any) -> Any:
    key = _cache_key(function, signature, target_context.codegen())
    if key is None:
        return None
    stored = read_entry("kernels", key)
    if stored is None:
        if _can_link():
            say_once("compiling what this run needs; later runs start at once.", subject="compiling")
        return None
    # Not `target_context.refresh()`, which spends half a second on what only compiling needs.
    rtsys.initialize(target_context)
    return compiler.CompileResult._rebuild(target_context, *pickle.loads(stored))


def _save(function: Callable[..., Any], signature: Any, compiled: Any) -> None:
    key = _cache_key(function, signature, compiled.codegen)
    if key is not None and not compiled.library.has_dynamic_globals:
        write_entry("kernels", key, serialize.dumps(compiled._reduce()))


class _Kernel(CPUDispatcher):
    """Python calls it as any jitted function. To jitted code it is a part to link in."""

    @cached_property
    def _numba_type_(self) -> Any:
        return type_as_part(self.py_func, self.targetoptions) if _can_link() else super()._numba_type_

    def compile(self, signature: Any) -> Any:
        """While another process compiles the same, this waits, and then finds it in the cache."""
        if (key := missing_entry(self, signature)) is None:
            return super().compile(signature)
        label = f"Compiling kernel {next(_compilations)}: {self.__name__.strip('_')}"
        with global_compiler_lock, shown_activity(label), claimed("kernels", key, waits=True):
            return super().compile(signature)


def _pipeline(*arguments: Any, **keywords: Any) -> Any:
    """In the place of numba's class of compiler. The choice is made only when something must be compiled."""
    return (KernelCompiler if _can_link() else compiler.Compiler)(*arguments, **keywords)


def is_kernel(value: object) -> bool:
    return isinstance(value, _Kernel)


def missing_entry(function: Any, signature: Any) -> str | None:
    """The key under which the cache would keep a kernel for these types, if it could but does not yet."""
    if not _fallback.is_set():
        with _falling_back():
            key = _cache_key(function.py_func, signature, function.targetctx.codegen())
            return None if key is None or has_entry("kernels", key) else key
    return None


def is_cached(function: Any) -> bool:
    """Whether a later run will find all that has been compiled of this kernel."""
    return not (any(missing_entry(function, each) for each in function.signatures) or _fallback.is_set())


def compile_unless_claimed(function: Any, signature: Any) -> None:
    """Put a kernel into the cache, unless it is there or another process is at it."""
    if key := missing_entry(function, signature):
        with claimed("kernels", key, waits=False) as is_ours:
            if is_ours:
                CPUDispatcher.compile(function, signature)


def _can_link() -> bool:
    if not _fallback.is_set():
        with _falling_back():
            _try_linking()
    return not _fallback.is_set()


@cache
def _try_linking() -> None:
    """Compile, link and run two functions that are known to be right. A warm run never needs to."""
    options = {"targetoptions": dict(_OPTIONS), "pipeline_class": KernelCompiler}
    part = _Kernel(lambda values, index: 2.0 * values[index], **options)
    part._numba_type_ = type_as_part(part.py_func, _OPTIONS)
    whole = _Kernel(lambda values: part(values, 1) + 1.0, **options)
    if whole(np.array([0.0, 3.0])) != 7.0:
        raise ValueError("a linked part gave a wrong result")


def _require_overridden(subclass: type) -> None:
    """An override of a method that numba has renamed would be ignored without any error."""
    for name, member in vars(subclass).items():
        if callable(member) or isinstance(member, cached_property):
            getattr(subclass.__base__, name)


if not _fallback.is_set():
    with _falling_back():
        compiler_flags(_OPTIONS)
        for _subclass in (_Kernel, _KernelCache, KernelLibrary, PartLibrary, KernelLower, KernelCompiler):
            _require_overridden(_subclass)


def _as_kernel(function: Function, options: dict[str, Any]) -> Function:
    if not _fallback.is_set():
        with _falling_back():
            dispatcher = _Kernel(function, targetoptions=_OPTIONS | options, pipeline_class=_pipeline)
            del dispatcher._cache  # raises if numba now keeps its cache under another name
            dispatcher._cache = _KernelCache(function)
            return cast(Function, dispatcher)
    return cast(Function, numba.njit(**_PUBLIC_OPTIONS, **options)(function))


def kernel(function: Function) -> Function:
    """Compile on first use, for use without the GIL, and keep the result on disk.

    A kernel allocates nothing: its caller hands it every array. That lets numba drop reference
    counting, which otherwise costs more than the arithmetic of a small function.
    """
    return _as_kernel(function, {})


def reordering_kernel(function: Function) -> Function:
    """A kernel whose sums may be taken in any order, so that they run on vector instructions."""
    return _as_kernel(function, _REORDERING)
