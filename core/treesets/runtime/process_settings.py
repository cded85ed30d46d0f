"""Settings for a process that runs only treesets. They are never imposed on a user's program."""

import gc
import os


def tune_process() -> None:
    """Call this before numpy is imported."""
    # Importing numba and matplotlib makes a million lasting objects, and compiling makes more.
    # Searching them for garbage again and again would take a fifth of a small map's time.
    gc.set_threshold(200_000, 50, 100)
    # Our products of matrices are small, and after each one OpenBLAS's threads would spin on the
    # cores that the tiles need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
