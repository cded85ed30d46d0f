"""The one way that a hot loop becomes machine code."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import intrinsic

from treesets.runtime import progress

Function = TypeVar("Function", bound=Callable[..., Any])

# Letting sums be reordered is what lets them use vector instructions. NaN keeps its meaning.
_REORDERING = {"reassoc", "contract", "arcp", "nsz", "afn"}


def _compile(function: Function, **flags: Any) -> Function:
    flags |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiled = numba.njit(**flags)(function)
    try:
        from treesets.runtime.kernel_cache import KernelCache

        KernelCache.attach(compiled, flags)
    except Exception:  # it leans on numba's insides, which a later numba may have moved
        compiled.enable_caching()
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Compile on first call, cache on disk and run without the GIL. Bounds are not checked."""
    return _compile(function)


def vector_kernel(function: Function) -> Function:
    """A kernel whose floating-point arithmetic may be reordered."""
    return _compile(function, fastmath=_REORDERING)


def inlined(function: Function) -> Function:
    """A few lines that are pasted into each kernel that calls them."""
    return _compile(function, inline="always")


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so need not count references to its arrays.

    Counting takes atomic operations at each call between kernels. Where that is once a node, it
    costs more than the work, and threads contend for it.
    """
    return _compile(function, _nrt=False)


def step(function: Function) -> Function:
    """A lean kernel that only kernels call, and that is merged into them."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True, forceinline=True)


@intrinsic
def popcount(context: Any, word: Any) -> Any:
    """In a kernel, `popcount(word)` is the number of bits that are set."""
    return word(word), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


class _CompileNotice(event.Listener):
    """Explains the wait. numba sends this event only when its cache has no answer."""

    def on_start(self, event: Any) -> None:
        progress.current().progress(progress.COMPILING, 0, None)

    def on_end(self, event: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
