"""Public functions are documented, and the core's examples run from the top of the checkout."""

import doctest
import inspect
import re
from importlib import import_module

import pytest

import treesets
from manual import ROOT
from treesets.embedding import quality
from treesets_plugin.project import Mesquite, Project

CORE = ROOT / "core"
MODULES = [
    ".".join(file.relative_to(CORE).with_suffix("").parts).removesuffix(".__init__")
    for file in sorted(CORE.rglob("*.py"))
    if ">>> " in file.read_text(encoding="utf-8")
]


@pytest.mark.parametrize("module", MODULES)
def test_examples(module, monkeypatch):
    monkeypatch.chdir(ROOT)
    results = doctest.testmod(import_module(module))
    assert results.attempted and not results.failed


def public_functions():
    """Those of `treesets` and `quality`, and the methods of the public classes."""
    internal = {"from_arrays", "derived", "checked_coordinates"}
    members = [getattr(treesets, name) for name in treesets.__all__] + [Mesquite, Project]
    members += [getattr(quality, name) for name in quality.__all__]
    for owner in filter(inspect.isclass, list(members)):
        members += [getattr(method, "__func__", method) for method in vars(owner).values()]
    functions = dict.fromkeys(filter(inspect.isfunction, members))
    return [f for f in functions if f.__name__ not in internal and f.__name__[0] != "_"]


@pytest.mark.parametrize("function", public_functions(), ids=lambda f: f.__qualname__)
def test_a_public_function_has_parameters_returns_and_an_example(function):
    _, *parts = re.split(r"^(\w+)\n-+\n", inspect.getdoc(function) or "", flags=re.MULTILINE)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    signature = inspect.signature(function)
    heads = re.findall(r"^(\S.*?)(?: :|$)", sections.get("Parameters", ""), re.MULTILINE)
    described = {name.strip(" *") for head in heads for name in head.split(",")}
    assert described == set(signature.parameters) - {"self", "cls"}
    assert ("Returns" in sections) == (signature.return_annotation is not None)
    assert ">>> " in sections["Examples"]
