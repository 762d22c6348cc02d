"""The decorators of compiled kernels."""

import contextlib
import logging
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba.core import event
from numba.extending import register_jitable

from soffit.mechanics.caching import cached_njit

F = TypeVar("F", bound=Callable[..., Any])
# A named tuple as a plain one, such as `frame[:]`. Numba takes longer to recognise a named one than most kernels take
# to run, so those that every member calls take these, and name them again.
Plain = tuple[Any, ...]


class _Progress(event.Listener):
    """Logs each kernel that has to be compiled, with its name, so that a command can show why its first run waits."""

    def on_start(self, started: Any) -> None:
        dispatcher = started.data["dispatcher"]
        if dispatcher.stats.cache_path and dispatcher.py_func.__module__.startswith("soffit."):
            logging.getLogger("soffit.compiling").info(dispatcher.py_func.__name__.strip("_").replace("_", " "))

    def on_end(self, _: Any) -> None:
        pass


event.register("numba:compile", _Progress())


def kernel(function: F) -> F:
    """Compiles on first use and keeps the machine code on disk. Division by zero gives infinity or NaN."""
    return _compile(function)


def inner_kernel(function: F) -> F:
    """A kernel that makes no array. It counts no references either, which would take a third of its time."""
    return _compile(function, _nrt=False)


def subroutine(function: F) -> F:
    """An inner kernel that only other kernels call. It compiles in half the time, with no entrance for Python."""
    return register_jitable(error_model="numpy", _nrt=False)(function)


def inlined(function: F) -> F:
    """A short subroutine in an inner loop, where passing its arrays would cost more than its work."""
    return register_jitable(error_model="numpy", _nrt=False, forceinline=True)(function)


def _compile(function: F, **options: Any) -> F:
    # No fastmath: its last bits depend on where the arrays lie, and results must repeat exactly.
    compiled = cached_njit(function, error_model="numpy", no_cfunc_wrapper=True, **options)
    if compiled is not function and (folder := compiled.stats.cache_path):
        _drop_stale(function.__module__, Path(folder))
    return cast(F, compiled)


@cache
def _drop_stale(module: str, folder: Path) -> None:
    """Numba notices a change in a kernel's own file, but not in the file of a kernel that it calls."""
    with contextlib.suppress(OSError):
        newest = max(Path(sys.modules[name].__file__ or "").stat().st_mtime for name in _drawn_on(module, set()))
        for index in folder.glob(f"{module.rpartition('.')[2]}.*.nbi"):
            if index.stat().st_mtime < newest:
                index.unlink()


def _drawn_on(module: str, found: set[str]) -> set[str]:
    """The module, and those whose functions and types it uses, however indirectly."""
    found.add(module)
    for value in list(vars(sys.modules[module]).values()):
        source = getattr(value, "__module__", None) or getattr(value, "__name__", "")
        if (
            isinstance(source, str)
            and source.startswith(("soffit.mechanics.", "soffit.concrete."))
            and source not in found
        ):
            _drawn_on(source, found)
    return found
