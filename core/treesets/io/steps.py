"""Kernels for walking text, which call each other once a node or more.

numba counts references to the arrays in each such call, with atomic operations that cost more than
the parsing and that threads contend for. These kernels allocate nothing, so counting is turned off.
"""

from treesets.compiled import Function, _compile


def kernel(function: Function) -> Function:
    return _compile(function, _nrt=False, no_cfunc_wrapper=True)


def step(function: Function) -> Function:
    """A kernel that only kernels call, and that is merged into them."""
    return _compile(
        function, _nrt=False, no_cfunc_wrapper=True, no_cpython_wrapper=True, forceinline=True
    )
