"""Write docs/reference from the code: `python docs/make_reference [FOLDER]`.

The pages are committed, so that the repository shows them too. A test keeps them current.
"""

import sys
from pathlib import Path

import command_line
import literature
import provider_list
import python_names
import script_commands

# By file: its title, what it is made from, and what makes it.
PAGES = {
    "commands": ("Commands", "the command line's help", command_line.page),
    "python": ("Python", "the docstrings", python_names.page),
    "results": ("Results in Python", "the docstrings", python_names.results_page),
    "providers": ("Methods and their options", "`manifest.yaml`", provider_list.page),
    "script-commands": ("Script commands", "the windows' commands", script_commands.page),
    "literature": ("Literature", "`sources.tsv`, which `report.html` cites", literature.page),
}


def main(folder: Path) -> None:
    for name, (title, source, page) in PAGES.items():
        mark = f"*Generated from {source}, by `python docs/make_reference`.*"
        text = "\n\n".join(filter(None, [f"# {title}", mark, *page()]))
        (folder / f"{name}.md").write_text(text + "\n", "utf-8", newline="\n")


main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "reference")
