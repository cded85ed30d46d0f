"""Where each tree is on the map, as the embedding converges."""

import base64
import binascii
import time
import weakref
from typing import TYPE_CHECKING
from zlib import crc32

import numpy as np

from treesets.embedding.mapping import EmbeddingRun, start
from treesets.metrics.engine.matrix import Distances
from treesets.runtime import progress
from treesets.trees import keys
from treesets.trees.random_trees import check_random_count
from treesets.windows.framework.choices import AUTOMATIC, ProviderChoice
from treesets.windows.framework.commands import Question, Setting, command
from treesets.windows.framework.jobs import pause
from treesets.windows.framework.parts import Part
from treesets.windows.framework.scatter_pane import dimensions_setting
from treesets.windows.framework.topics import Topic

if TYPE_CHECKING:
    from treesets.windows.map.view import MapView

_FRAME_SECONDS = 1 / 40
_MOST_SAVED = 50_000
"""A larger map is worked out again on opening, and not kept in the project."""
_BYTES_TO_A_LINE = 1500


class TreePositions(Part["MapView"]):
    """Announces COORDINATES at each step, MOVING at the first and SETTLED after the last.

    `coordinates` has a row for each of the source's trees at all times, NaN until it is placed, and
    then those of any random trees. So the old map stays on show while new distances are measured.
    """

    def __init__(self, view: "MapView") -> None:
        self.embedding = ProviderChoice(view, "embedding", AUTOMATIC, "Map/Embedding")
        super().__init__(view)
        self.coordinates = np.empty((0, 2))
        self.stacks = np.empty(0, np.int64)
        """An id for each tree, shared by those at distance 0."""
        self.stress: float | None = None
        self.estimated = False
        self.method = ""
        self.settled = False
        self._keys = keys.NONE
        self._run: EmbeddingRun | None = None
        self._saved = (0, b"")
        self._scrambles = 0
        self._part_sketched = False
        self._mapped = ""
        """The dispute that the points were last placed by, if not by the whole trees."""
        self._last: tuple[weakref.ref[Distances], np.ndarray, float, bool] | None = None
        """The last settled map of the whole trees, to stand again if its distances come back."""

    dims = dimensions_setting()
    seed = Setting(
        "setSeed", 0, "Sets the seed for whatever is random in the map.", topic=Topic.EMBEDDING
    )

    @property
    def own(self) -> np.ndarray:
        """The coordinates without those of the random trees."""
        return self.coordinates[: len(self._keys)]

    def need(self) -> np.ndarray:
        """Wait until the map has converged or is stopped."""
        self.view.measure.need()
        self.view.jobs.wait("trees", "distances", "map")
        return self.own

    def notice(self, topic: Topic) -> None:
        if topic is Topic.RENUMBERED:
            self._keys = keys.renumbered(self._keys, self.view.source.numbers)
        elif topic is Topic.TREES:
            self._carry_over(self.view.source.keys)
        elif topic is Topic.DISTANCES:
            self._begin(from_here=True)
        elif topic in (Topic.EMBEDDING, Topic.DIMENSIONS):
            self._last = None
            self._begin(from_here=False)
        elif topic is Topic.CANCELLED and self._run:
            self.view.jobs.cancel("map")
            self._stop()

    def _carry_over(self, new_keys: np.ndarray) -> None:
        _, new, old = np.intersect1d(new_keys, self._keys, return_indices=True)
        carried = np.full((len(new_keys), self.coordinates.shape[1]), np.nan)
        carried[new] = self.coordinates[old]
        stacks = len(self.stacks) + np.arange(len(new_keys))
        stacks[new] = self.stacks[old]
        self._keys, self.coordinates, self.stacks = new_keys, carried, stacks
        self.view.announce(Topic.STACKS)
        self.view.announce(Topic.COORDINATES)

    def sketch(self, coordinates: np.ndarray) -> bool:
        """Show a rough map while the distances are measured. False if a saved one stands in."""
        saved = self._restored(len(coordinates))
        if saved or coordinates.shape[1] == int(self.dims):
            self.coordinates = saved[0] if saved else coordinates
            self.stacks = np.arange(len(self._keys))
            self._part_sketched = bool(np.isnan(self.coordinates).any())
            self.view.announce(Topic.STACKS)
            self.view.announce(Topic.COORDINATES)
        return not saved

    def _begin(self, from_here: bool) -> None:
        """Start a new run. If there is a saved map of these trees, it stands still there."""
        self.view.jobs.cancel("map")
        self._run, self.stress = None, None
        self._unsettle()
        distances = self.view.measure.with_random
        if distances is None:
            return
        saved = self._restored(len(distances))
        if not saved and self._last and self._last[0]() is distances:
            saved = self._last[1:]
        initial = np.full((len(distances), self.coordinates.shape[1]), np.nan)
        initial[: len(self.own)] = self.own
        # A few known points are no guide to the rest, and would only trap them in a poor map.
        # A map that nobody sees starts afresh, so that a script's result does not hang on timing.
        watched = self.view.size is not None
        guided = from_here and watched and np.isfinite(initial[:, 0]).mean() > 0.3
        guided, self._part_sketched = guided and not self._part_sketched, False
        if self._mapped != self.view.disputes.mapped:  # nor is the map of another question
            self._mapped, guided = self.view.disputes.mapped, False
        chosen = None if self.embedding.id == AUTOMATIC else self.embedding.id
        dims, seed, options = int(self.dims), self.seed, self.embedding.options

        def work() -> tuple[EmbeddingRun, np.ndarray]:
            first = saved[0] if saved else initial if guided else None
            return start(distances, dims, seed, chosen, first, **options), distances.distinct()[1]

        def done(result: tuple[EmbeddingRun, np.ndarray]) -> None:
            self._run, stacks = result
            self.stacks, self.method = stacks[: len(self._keys)], self._run.title
            self.view.announce(Topic.STACKS)
            if saved:
                self._saved = (0, b"")
                self._settle(*saved)
            else:
                self._go()

        self.view.jobs.start("map", work, done)

    def _unsettle(self) -> None:
        self.settled = False
        self.view.announce(Topic.MOVING)

    def _go(self, scramble: bool = False, steps: bool = True) -> None:
        run, seed = self._run, self.seed + self._scrambles
        if run is None:
            return

        def work() -> tuple[np.ndarray, float, bool]:
            if scramble:
                run.scramble(seed)
            if steps:
                self._animate(run)
            result = run.result()
            return result.coordinates, result.stress, result.estimated

        self._unsettle()
        self.view.jobs.start("map", work, lambda result: self._settle(*result))

    def _animate(self, run: EmbeddingRun) -> None:
        view, shown = self.view, -np.inf
        while True:
            progress.report("Fitting the map", *run.done)
            watched = view.size is not None and not view.jobs.waiters
            if watched or time.monotonic() - shown > 0.25:
                pause(shown + _FRAME_SECONDS - time.monotonic())
                shown, coordinates, stress = time.monotonic(), run.coordinates, run.stress
                with view.lock:
                    pause(0)
                    self.coordinates, self.stress = coordinates, stress
                    view.announce(Topic.COORDINATES)
            if not run.step():
                return

    def _settle(self, coordinates: np.ndarray, stress: float, estimated: bool) -> None:
        self.coordinates, self.stress, self.estimated = coordinates, stress, estimated
        self.settled = True
        if (distances := self.view.measure.with_random) is not None and not self._mapped:
            self._last = weakref.ref(distances), coordinates, stress, estimated
        self.view.announce(Topic.COORDINATES)
        self.view.announce(Topic.SETTLED)

    @command("startMap", "Map", "Go On Fitting")
    def _start(self) -> None:
        """Goes on improving the map."""
        if self._run:
            self._go()
        else:
            self._begin(from_here=True)

    @command("stopMap", "Map", "Stop Fitting")
    def _stop(self) -> None:
        """Leaves the map as it stands."""
        if self._run and not self.settled:
            self._go(steps=False)

    @command("scramble", "Map", "Scramble")
    def _scramble(self) -> None:
        """Starts again from random positions, to see whether the same picture comes back."""
        if self._run is None:
            self.need()
        self._scrambles += 1
        self._go(scramble=True)

    @command(
        "setRandomTrees",
        "Map",
        "Add Random Trees...",
        ask=Question(
            "text",
            "How many random trees? 0 takes them away",
            lambda part: 0 if part.view.measure.random_count else 50,
        ),
        saved=lambda part: [[part.view.measure.random_count]],
    )
    def _set_random(self, count: int) -> None:
        """Maps so many random trees beside the real ones, to show how tight the set is."""
        check_random_count(count)
        if count != self.view.measure.random_count:
            self.view.measure.random_count = count
            self.coordinates = np.full_like(self.own, np.nan)
            self.view.announce(Topic.RANDOM_TREES)

    def _checksum(self) -> int:
        """Of what a saved map depends on. Lengths count roughly, since a host may round them."""
        trees, metric = self.view.source.trees, self.view.measure.metric
        if trees is None:
            return 0
        length = f"{np.nansum(trees.lengths):.4g}"
        about = repr((metric.id, sorted(metric.options.items()), self.dims, length)).encode()
        about += self.view.disputes.mapped.encode()
        return crc32(trees.taxon_ids.tobytes(), crc32(trees.parents.tobytes(), crc32(about)))

    def _saved_lines(self) -> list[list[object]]:
        """The coordinates, the stress and whether it is estimated, as float32 in base64."""
        checksum, data = self._saved
        if self.settled and len(self.coordinates) <= _MOST_SAVED:
            numbers = np.append(self.coordinates, [self.stress or 0, self.estimated])
            checksum, data = self._checksum(), numbers.astype("<f4").tobytes()
        return [
            [checksum, at, len(data), base64.b64encode(data[at : at + _BYTES_TO_A_LINE]).decode()]
            for at in range(0, len(data), _BYTES_TO_A_LINE)
        ]

    @command("restoreCoordinates", saved=_saved_lines)
    def _restore(self, checksum: int, offset: int, total: int, data: str) -> None:
        """Gives back a piece of a saved map."""
        try:
            whole = self._saved[1][:offset] + base64.b64decode(data, validate=True)
        except binascii.Error:
            self.view.say("The saved map is damaged, so it is being made again.")
            return
        self._saved = checksum, whole
        if len(whole) == total:
            self._begin(from_here=False)

    def _restored(self, count: int) -> tuple[np.ndarray, float, bool] | None:
        checksum, data = self._saved
        if len(data) != 4 * (count * int(self.dims) + 2) or checksum != self._checksum():
            return None
        numbers = np.frombuffer(data, "<f4").astype(float)
        if not np.isfinite(numbers).all():
            return None
        return numbers[:-2].reshape(count, -1), float(numbers[-2]), bool(numbers[-1])
