"""The code blocks of the README and the manual, and a folder with the files that they name."""

import re
import shutil
from pathlib import Path

from make_dated_set import nexus_text

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(page, *languages):
    found = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)
    return [code for language, code in found if language in languages]


def quotations(page):
    """What a tutorial quotes of the output, which is all but its closing words for a paper."""
    steps = page.read_text("utf-8").partition("## In a paper")[0]
    found = re.findall(r"(?:^> .*\n)+", steps, re.MULTILINE)
    return [" ".join(re.sub(r"(?m)^>", "", each).split()) for each in found]


def readers_folder(folder):
    """The examples, also under the names that the manual gives to a reader's own files."""
    examples = shutil.copytree(ROOT / "examples", folder / "examples")
    for name in ("run1.t", "run2.t", "run1.p", "run2.p"):
        shutil.copy(examples / f"snails.{name}", folder / name)
    (folder / "beast.trees").write_text("".join(nexus_text(200, 20, modes=2)))
    for name in ("trees.nex", "bootstrap.nwk"):
        shutil.copy(examples / "snails.run1.t", folder / name)
    return folder
