"""A cloud of trees on a page of its own."""

from dataclasses import replace

from treesets.drawing.figures.one_tree import MARGIN, key_height, noted, page_for_rows, with_key
from treesets.drawing.scene import Box, Scene
from treesets.drawing.trees.cloud import Cloud
from treesets.drawing.trees.cloud_raster import Frame, cloud_rasters
from treesets.drawing.trees.picture import TreePicture, draw_tree
from treesets.drawing.trees.time_axis import axis_title
from treesets.runtime import progress
from treesets.trees.dating import why_not_dated


def cloud_page(
    cloud: Cloud,
    width: float | None = None,
    height: float | None = None,
    *,
    font_size: float = 10,
    unit: str | None = None,
) -> Scene:
    """Sizes are in points. A side that is not given is chosen to suit the taxa."""
    if unit and not cloud.sample.dated:
        progress.warn(f"The cloud has no time axis, because {why_not_dated(cloud.sample.trees)}.")
    summary, dates = cloud.sample.summary, replace(cloud.dates, title=axis_title(unit))
    across, down = page_for_rows(summary, font_size, dates.timed)
    across = width or across

    def page_around(picture: TreePicture, tall: float) -> Scene:
        page = with_key(Scene(across, tall, picture.items), cloud.key, font_size)
        return noted(page, f"{cloud.caption} {picture.left_out}".strip(), font_size)

    down = height - key_height(cloud.key, across - 2 * MARGIN, font_size) if height else down
    for _ in range(4):  # the caption takes room from the rows, which may add to the caption
        box = Box(0, 0, across, down).inset(*[MARGIN] * 4)
        picture = draw_tree(summary, box, dates=dates, note=False, font_size=font_size)
        page = page_around(picture, down)
        if not height or page.height <= height + 1e-6:
            break
        down -= page.height - height
    rasters = cloud_rasters(cloud, Frame.of(picture, cloud))
    grid, *rest = page.items
    return Scene(across, height or page.height, [grid, *rasters, *rest])
