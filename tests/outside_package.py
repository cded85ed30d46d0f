"""Other people's packages of providers, installed where a child process will find them."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"

FAULTY_MANIFEST = """\
format: 1
providers:
  - {id: raises, kind: metric, title: Raises, function: "faulty:raises"}
  - {id: gives-nan, kind: metric, title: Gives NaN, function: "faulty:nan"}
  - {id: dies, kind: metric, title: Dies, function: "faulty:dies"}
  - {id: dawdles, kind: metric, title: Dawdles, function: "faulty:dawdles"}
  - {id: chatters, kind: metric, title: Chatters, function: "faulty:chatters"}
  - {id: absent, kind: metric, title: Absent, function: "faulty:absent"}
  - {id: rf, kind: metric, title: A second RF, function: "faulty:nan"}
  - {id: misspelt, kind: metric, titel: Misspelt, function: "faulty:nan"}
"""
FAULTY_CODE = """\
import os
import time


def raises(a, b):
    return 1 / 0


def nan(a, b):
    return float("nan")


def dies(a, b):
    os._exit(9)


def dawdles(a, b):
    time.sleep(600)


def chatters(a, b):
    print("a word to standard output", flush=True)
    return 7
"""


def _put_on_path(folder, monkeypatch):
    known = os.environ.get("PYTHONPATH")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(filter(None, [str(folder), known])))


@pytest.fixture(scope="session")
def _lab_folder(tmp_path_factory):
    if "TREESETS_TEST_CHILD" in os.environ:
        return ""
    target = tmp_path_factory.mktemp("lab")
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, "--target", target, EXAMPLES / "treesets-lab"], check=True)
    return target


@pytest.fixture
def lab_package(_lab_folder, monkeypatch):
    _put_on_path(_lab_folder, monkeypatch)


@pytest.fixture
def faulty_package(tmp_path, monkeypatch):
    if "TREESETS_TEST_CHILD" in os.environ:
        return
    site = tmp_path / "site"
    files = {
        "faulty/__init__.py": FAULTY_CODE,
        "faulty/manifest.yaml": FAULTY_MANIFEST,
        "faulty-1.dist-info/METADATA": "Metadata-Version: 2.1\nName: faulty\nVersion: 1\n",
        "faulty-1.dist-info/entry_points.txt": "[treesets.providers]\nfaulty=faulty:manifest.yaml",
    }
    for name, text in files.items():
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        (site / name).write_text(text)
    _put_on_path(site, monkeypatch)


def treesets_process(*arguments, **how):
    """Run the command line in a process of its own."""
    command = [sys.executable, "-m", "treesets_plugin", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=600, **how)
