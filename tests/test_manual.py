"""The manual's commands and snippets run, and its links lead somewhere."""

import re
import shlex
import subprocess
import sys
from glob import glob

import numpy as np
import pytest
import typer

import treesets
from manual import PAGES, ROOT, blocks, quotations, readers_folder
from sample_trees import random_set
from treesets.io.trees.writing import write_trees
from treesets_plugin.cli import application

# These need a screen, Mesquite, a cluster or an empty folder, and other tests run them.
ONLY_PARSED = {"explore", "mesquite", "install", "uninstall", "doctor", "examples", "--scheduler"}
ELSEWHERE = ("Mesquite(", "client=")

REFERENCE = ROOT / "docs/reference"


def command_lines(page):
    text = "".join(blocks(page, "", "sh")).replace("\\\n", " ")
    found = re.findall(r"^(?:\$ |.*bin/)?treesets ([a-z].*)", text, re.MULTILINE)
    return [shlex.split(line, comments=True) for line in found]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(readers_folder(tmp_path))
    write_trees("genes.tre", random_set(20, 30, missing=0.03))
    return tmp_path


@pytest.mark.parametrize("page", [p for p in PAGES if command_lines(p)], ids=lambda page: page.name)
def test_commands(page, folder, cli, shared):
    said = ""
    for words in command_lines(page):
        if ONLY_PARSED & set(words):
            command = typer.main.get_command(application()).commands[words[0]]
            command.make_context(words[0], words[1:])  # raises on an unknown option
            continue
        if "17a-TraceOverTrees.nex" in words:
            words[1] = shared("mesquite_bembidion_islands.nex")
        done = cli(*(match for word in words for match in sorted(glob(str(word))) or [word]))
        assert done.returncode == 0, (words, done.stderr)
        said += done.stdout + done.stderr
    if page.parent.name == "tutorials":
        assert quotations(page)
        assert [each for each in quotations(page) if each not in " ".join(said.split())] == []


@pytest.mark.filterwarnings("ignore::treesets.TreesetsWarning")
@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "python")], ids=lambda page: page.name
)
def test_snippets(page, folder):
    names = {"np": np, "treesets": treesets, "trees": treesets.read("run1.t", "run2.t")}
    runnable = [
        code for code in blocks(page, "python") if not any(word in code for word in ELSEWHERE)
    ]
    assert runnable
    for code in runnable:
        exec(compile(code, page.name, "exec"), names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    prose = re.sub(r"`[^`\n]+`", "", page.read_text("utf-8"))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_reference_is_current(tmp_path):
    subprocess.run([sys.executable, ROOT / "docs/make_reference", tmp_path], check=True)
    made, kept = (
        {page.name: page.read_text("utf-8") for page in folder.glob("*.md")}
        for folder in (tmp_path, REFERENCE)
    )
    assert made == kept, "run: python docs/make_reference"


def test_the_reference_has_every_command_option_and_public_name():
    commands, python = ((REFERENCE / n).read_text("utf-8") for n in ("commands.md", "python.md"))
    sections = dict(re.findall(r"^## (\S+)(.*?)(?=^## |\Z)", commands, re.MULTILINE | re.DOTALL))
    for name, command in typer.main.get_command(application()).commands.items():
        linked = re.findall(r"\[(\w+) options\]", sections[name])
        text = sections[name] + "".join(sections[group.title()] for group in linked)
        flags = [flag for each in command.params if not each.hidden for flag in each.opts]
        assert [f for f in flags if f[0] == "-" and not re.search(f"`{f}[ `]", text)] == []
    assert [name for name in treesets.__all__ if f"\n## {name}\n" not in python] == []
