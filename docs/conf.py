"""Settings for Sphinx. The pages are plain Markdown, which also reads well in the repository."""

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
