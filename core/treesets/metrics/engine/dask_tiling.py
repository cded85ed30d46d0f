"""Fill the same tiles on a Dask cluster.

The trees are sent once, and a tile takes about a second or less. With no workers yet, it warns and
waits for one. A scheduler that does not answer in 10 seconds is an error. Cancelling withdraws the
tiles, though each worker finishes the one that it is on.
"""

import queue
import threading
import uuid
import warnings
import weakref
from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np

from treesets.metrics.engine.pairs import Pairs
from treesets.metrics.engine.recipe import Recipe
from treesets.metrics.engine.tiling import TASK, Tile, Tiler, place
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError
from treesets.trees.tree_set import TreeSet

_CONNECT_SECONDS = 10
_TILES_UNDER_WAY = 2048
_POLL_SECONDS = 0.1


class _Job:
    """The trees and the metric, as they travel. Each worker prepares them once for its tiles."""

    def __init__(self, recipe: Recipe, trees: TreeSet) -> None:
        self.recipe, self.trees = recipe, trees
        self._pairs: Pairs | None = None
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return _Job, (self.recipe, self.trees)

    def fill(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        # Dask decides how many threads a worker runs.
        with progress.monitored(progress.Monitor(threads=1)):
            with self._lock:
                self._pairs = self._pairs or self.recipe.pairs(self.trees)
            out = np.empty((len(rows), len(columns)), self._pairs.dtype)
            self._pairs.fill(np.array(rows), np.array(columns), out)  # they may arrive read-only
        return out


class DaskTiler(Tiler):
    tile_seconds = 1.0

    def __init__(self, recipe: Recipe, trees: TreeSet, client: Any) -> None:
        if isinstance(client, str):
            client = _connect(client)
            weakref.finalize(self, client.close)
        elif not hasattr(client, "submit"):
            raise TreesetsError("client must be a Dask client or the address of a scheduler.")
        super().__init__(recipe.pairs(trees))
        self._client = client
        # A task and not scattered data: the scheduler can then run it again if a worker dies.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            self._job = self._submit(_Job, recipe, trees)
        if not client.nthreads():
            progress.warn("The Dask cluster has no workers yet. Waiting for one to join.")

    def fewest_tiles(self) -> int:
        return 64

    def _submit(self, function: Any, *arguments: Any) -> Any:
        try:
            return self._client.submit(function, *arguments, key=f"treesets-{uuid.uuid4().hex}")
        except Exception as error:
            raise _failure(error) from error

    def run(
        self,
        rows: np.ndarray,
        columns: np.ndarray,
        tiles: Sequence[Tile],
        out: np.ndarray,
        mirror: bool,
    ) -> None:
        waiting, done = iter(tiles), 0
        under_way: dict[Any, Tile] = {}
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        try:
            while done < len(tiles):
                progress.report(TASK, done, len(tiles))
                for tile in islice(waiting, min(32, _TILES_UNDER_WAY - len(under_way))):
                    trees = rows[slice(*tile.rows)], columns[slice(*tile.columns)]
                    future = self._submit(_Job.fill, self._job, *trees)
                    under_way[future] = tile
                    future.add_done_callback(finished.put)
                more = len(under_way) < min(_TILES_UNDER_WAY, len(tiles) - done)
                try:
                    future = finished.get(not more, _POLL_SECONDS)
                except queue.Empty:
                    if self._client.status != "running":
                        raise TreesetsError(
                            "The connection to the Dask scheduler was lost."
                        ) from None
                    continue
                if (values := _values(future)) is None:
                    future.add_done_callback(finished.put)
                    continue
                place(under_way.pop(future), values, out, mirror)
                future.release()
                done += 1
        finally:
            for future in under_way:
                future.release()
        progress.report(TASK, done, len(tiles))


def _values(future: Any) -> np.ndarray | None:
    """A finished tile, or None if its worker has died since and it is being computed again."""
    if not future.done():
        return None
    try:
        return future.result()
    except (TreesetsError, MemoryError):
        raise
    except Exception as error:
        raise _failure(error) from error


def _failure(error: Exception) -> TreesetsError:
    return TreesetsError(
        f"The Dask cluster failed: {type(error).__name__}: {error} "
        "Check that the scheduler is running, and that each worker has this version of treesets "
        "and enough memory for the trees."
    )


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise TreesetsError(
            "A cluster needs Dask. Install it with: pip install 'treesets[cluster]'"
        ) from None
    progress.report("Connecting to the Dask scheduler")
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise TreesetsError(f"Cannot reach a Dask scheduler at '{address}': {error}") from None
