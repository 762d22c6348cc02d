"""Where compiled kernels are kept, and how they are loaded."""

from collections.abc import Callable
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from soffit.homeless import private_folder


class _Cache(FunctionCache):
    """Numba readies its whole compiler, and SciPy, before it loads a kernel. That is a third of a command's start.

    Machine code needs only the memory manager. A kernel that is not found still readies the compiler for itself.
    Only hashing needs more, so a kernel may hold no dictionary and no set.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


def cached_njit(function: Callable[..., Any], **options: Any) -> Any:
    """`numba.njit` with a cache on disk wherever one can be had. With none, each process compiles for itself."""
    compiled: Any = numba.njit(**options)(function)
    try:
        compiled._cache = _Cache(function)
    except RuntimeError:  # Numba's own places, beside the package and under the home, are read-only
        if folder := private_folder():
            numba.config.CACHE_DIR = str(folder)  # type: ignore[attr-defined]
            compiled._cache = _Cache(function)
    return compiled
