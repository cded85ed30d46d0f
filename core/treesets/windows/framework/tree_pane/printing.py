"""A tree pane in a window's exported figure."""

from treesets.drawing.figures.tanglegram import tanglegram_pages
from treesets.drawing.figures.tree_panels import panel_pages
from treesets.drawing.paragraphs import SPACING
from treesets.drawing.scene import Box, Scene
from treesets.drawing.text import wrapped
from treesets.drawing.trees.comparison import Comparison, Gaps
from treesets.drawing.trees.folding import Concern
from treesets.drawing.trees.omissions import Omissions
from treesets.drawing.trees.tanglegram import Tanglegram
from treesets.windows.framework.tree_pane.cells import Cells
from treesets.windows.framework.tree_pane.folds import Folds
from treesets.windows.framework.tree_pane.furniture import NOTE_SIZE


class Printed:
    """All the trees folded to fit a box, a note on what that hides, and pages that show it."""

    def __init__(
        self, comparison: Comparison, box: Box, folds: Folds, zoom: float, legend: str
    ) -> None:
        self._comparison, self._folds, lines = comparison, folds, 0
        while True:  # the note takes room from the trees, which may then hide more
            height = min(lines * SPACING * NOTE_SIZE + 4, box.height / 2)
            room, self.note_box = box.cut_foot(height)
            self.cells = Cells(comparison, room, self._adjust, zoom, folds.automatic, printing=True)
            left_out = Omissions.total(self.cells.pictures[i].left_out for i in comparison.trees)
            self._cramped = (
                bool(left_out.names + left_out.shortened + left_out.weak_in_folds)
                or self.cells.cramped
            )
            more = "The next pages show more." if self._cramped else ""
            self.note = " ".join(filter(None, [legend, str(left_out), more]))
            needed = len(wrapped(self.note, box.width - 16, NOTE_SIZE))
            if needed <= lines:
                return
            lines = needed

    def _adjust(self, gaps: Gaps) -> Gaps:
        return self._folds.applied(self._comparison, gaps)

    def further_pages(self) -> list[Scene]:
        if not self._cramped:
            return []
        wanted = self.cells.wanted

        def adjust(gaps: Gaps) -> Gaps:
            return self._adjust({index: each | wanted[index] for index, each in gaps.items()})

        if isinstance(self._comparison, Tanglegram):
            return tanglegram_pages(self._comparison, adjust=adjust)
        return panel_pages(self._comparison, "", Concern.WEAK, adjust)
