"""A given tree with its support, and a line that says what the numbers are."""

from dataclasses import replace

import numpy as np

from treesets.analysis.support.annotating import BranchSupport
from treesets.drawing.figures.concordance import concordance_page
from treesets.drawing.figures.one_tree import laid_out_pages, noted
from treesets.drawing.scene import Scene

_FONT_SIZE = 10


def support_pages(found: BranchSupport, layout: str | None, unfold: bool) -> list[Scene]:
    """Without a `layout`, a tree with lengths is drawn to scale."""
    if found.genes is not None:
        return [concordance_page(found.genes, layout)]
    support = np.full(len(found.tree), np.nan)  # a branch through the root is labelled once
    support[found.branches] = found.columns["support"][found.branches]
    tree = replace(found.tree, support=support)
    first, *further = laid_out_pages(tree, layout, font_size=_FONT_SIZE, unfold=unfold)
    return [noted(first, f"Numbers are {found.describe()}, in percent.", _FONT_SIZE), *further]
