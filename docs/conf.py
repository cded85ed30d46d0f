"""Settings for Sphinx. The pages are plain Markdown, which also reads well in the repository."""

import re

project = "treesets"
extensions = ["myst_parser"]
myst_heading_anchors = 4
myst_enable_extensions = ["html_image"]
nitpicky = True
highlight_language = "text"
smartquotes = False  # they would turn the two hyphens of an option into a dash

html_theme = "furo"
html_title = "treesets"
html_show_copyright = False
html_copy_source = False
html_show_search_summary = False  # a page opened from a disk may not fetch the others


def add_navigation(app, name, source):
    """The lists in index.md are the navigation, so that the page needs no markup of Sphinx's."""
    if name == "index":
        for section in source[0].split("\n## ")[1:]:
            caption = section.partition("\n")[0]
            pages = re.findall(r"^- \[(.*?)\]\((.*?)\.md\)", section, re.MULTILINE)
            entries = "".join(f"{title} <{page}>\n" for title, page in pages)
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n"


def setup(app):
    app.connect("source-read", add_navigation)
