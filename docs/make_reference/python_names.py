"""The public functions and classes, and the classes that they return, from their docstrings."""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any, get_args

import treesets
from markup import code, prose, table
from treesets.analysis.ages.comparison import DatedSelection
from treesets.analysis.axis_splits import AxisSplit
from treesets.analysis.convergence.results import Chain
from treesets.analysis.disputes.dispute import Dispute
from treesets.analysis.disputes.question import Alternative
from treesets.analysis.groups import Contrast
from treesets.analysis.odd_genes.results import GeneRow, Measure, TaxonRow
from treesets.analysis.references import ReferenceTree
from treesets.analysis.rogue_drops import Drop
from treesets.runtime.notebook import Tabular
from treesets_plugin.project import Mesquite, Project

INTRODUCTION = """\
[In Python](../notebooks.md) shows how these fit together, and [results](results.md) has what they
return. Examples are run from the folder that holds `examples`. Names that the manual does not
mention may change."""

PUBLIC = [getattr(treesets, name) for name in treesets.__all__]
FUNCTIONS = list(filter(inspect.isfunction, PUBLIC))
CLASSES = [*filter(inspect.isclass, PUBLIC), Mesquite, Project]
PARTS_OF_RESULTS = [Alternative, AxisSplit, Chain, Contrast, DatedSelection, Dispute, Drop]
PARTS_OF_RESULTS += [GeneRow, Measure, ReferenceTree, TaxonRow]

# What only our own figures and windows use. Any other field must have a docstring.
INTERNAL = {
    "Chain": "mixing evidence",
    "Diagnosis": "compared frequencies comparison slow suspect taxa_of worst",
    "Dispute": "question relief wandering rivals sketches silent",
    "Disputes": "reference search",
    "Drop": "advice",
    "Group": "trees",
    "MapReport": "settings scores colour column trails tree_title chosen_dispute next_drop sample",
    "OddGenes": "most_odd_taxa usual_neighbours sides parted rates",
    "TreeClusters": "sentence",
    "TreeSet": "from_arrays derived",
}


def _classes_in(annotation: Any) -> Iterator[type]:
    if inspect.isclass(annotation) and annotation.__module__.startswith("treesets"):
        yield annotation
    for argument in get_args(annotation):
        yield from _classes_in(argument)


RETURNED = {each for f in FUNCTIONS for each in _classes_in(f.__annotations__["return"])}
RESULTS = sorted({*RETURNED, *PARTS_OF_RESULTS} - {*CLASSES}, key=lambda each: each.__name__)
HOMES = {each.__name__: "python.md" for each in CLASSES}
HOMES |= {each.__name__: "results.md" for each in RESULTS}


def page() -> Iterator[str]:
    yield INTRODUCTION
    yield _contents([*FUNCTIONS, *CLASSES])
    for function in FUNCTIONS:
        yield from _function(f"## {function.__name__}", f"treesets.{function.__name__}", function)
    for each in CLASSES:
        yield from _class(each)


def results_page() -> Iterator[str]:
    yield "What the [functions](python.md) return. You do not make these yourself."
    yield _contents(RESULTS)
    for each in RESULTS:
        yield from _class(each)
    yield from _function("## to_pandas", "result.to_pandas", Tabular.to_pandas)


def _contents(members: Iterable[Any]) -> str:
    return table(
        ["Name", "In short"],
        ([f"[`{m.__name__}`](#{m.__name__.lower()})", _summary(m)] for m in members),
    )


def _summary(member: Any) -> str:
    return prose(inspect.cleandoc(member.__doc__).partition("\n\n")[0])


def _function(heading: str, name: str, function: Any) -> Iterator[str]:
    yield heading
    yield code(_call(name, function))
    yield from _docstring(inspect.getdoc(function))


def _call(name: str, function: Any) -> str:
    """Without the annotations: the docstring gives the types in plainer words."""
    own = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in own if each.name != "self"]
    return textwrap.fill(f"{name}{inspect.Signature(bare)}", 80, subsequent_indent="    ")


def _docstring(text: str) -> Iterator[str]:
    """numpydoc's sections."""
    opening, *rest = re.split(r"^(\w[\w ]*)\n-{3,}\n", text, flags=re.MULTILINE)
    yield _text(opening)
    for title, body in zip(rest[::2], rest[1::2], strict=True):
        if title == "Examples":
            yield code(body.strip(), "pycon")
        elif title in ("Parameters", "Returns", "Raises", "Warns"):
            entries = re.findall(r"^(\S.*)\n((?:(?: .*)?\n)*)", body + "\n", re.MULTILINE)
            yield f"**{title}**"
            yield "\n".join(_entry(title, head, words) for head, words in entries)
        else:
            yield from (f"**{title}**", _text(body))


def _text(text: str) -> str:
    """An indented paragraph keeps its lines."""
    return "\n\n".join(
        code(textwrap.dedent(each)) if each.startswith("    ") else prose(each)
        for each in text.strip("\n").split("\n\n")
    )


def _entry(section: str, head: str, words: str) -> str:
    if section == "Parameters":
        name, _, kind = head.partition(" : ")
        head = f"`{name}`" + (f" ({_linked(prose(kind))})" if kind else "")
    else:
        head = _linked(prose(head))
    return f"- {head}: " + textwrap.indent(prose(textwrap.dedent(words)), "  ").strip()


def _linked(kind: str) -> str:
    def link(word: re.Match[str]) -> str:
        return f"[{word[0]}]({HOMES[word[0]]}#{word[0].lower()})"

    return re.sub(rf"\b({'|'.join(HOMES)})\b", link, kind)


def _class(cls: type) -> Iterator[str]:
    name = cls.__name__
    source = ast.parse(inspect.getsource(cls)).body[0]
    if not ast.get_docstring(source):
        raise SystemExit(f"{name} needs a docstring.")
    yield f"## {name}"
    if cls is Mesquite:
        yield code(_call("treesets_plugin.Mesquite", cls))
    yield from _docstring(ast.get_docstring(source))
    rows, methods = list(_fields(name, source)), []
    for key, member in vars(cls).items():
        if _is_shown(name, key) and _is_code(member) and (words := inspect.getdoc(member)):
            if isinstance(member, property | cached_property):
                getter = member.fget if isinstance(member, property) else member.func
                kind = _returned(getter)
                rows.append([f"`{key}`", kind, prose(re.split(r"\n\n\w+\n---", words)[0])])
            elif "\n\n" in words:
                methods.append(key)
            else:
                rows.append([f"`{_call(key, getattr(cls, key))}`", _returned(member), prose(words)])
    if issubclass(cls, Tabular):
        rows.append(["[`to_pandas(table=None)`](results.md#to_pandas)", "DataFrame", "As a table."])
    yield table(["Member", "Type", "Meaning"], rows)
    for key in methods:
        yield from _function(f"### {name}.{key}", f"{name}.{key}", getattr(cls, key))


def _is_shown(owner: str, member: str) -> bool:
    return not member.startswith("_") and member not in INTERNAL.get(owner, "").split()


def _is_code(member: Any) -> bool:
    return inspect.isfunction(member) or isinstance(
        member, property | cached_property | classmethod
    )


def _fields(owner: str, source: Any) -> Iterator[list[str]]:
    """A field's docstring is only in the source, as the text that follows it."""
    for field, following in pairwise([*source.body, None]):
        if isinstance(field, ast.AnnAssign) and _is_shown(owner, name := ast.unparse(field.target)):
            if not isinstance(following, ast.Expr):
                raise SystemExit(f"{owner}.{name} needs a docstring.")
            yield [f"`{name}`", _type(field.annotation), prose(ast.literal_eval(following.value))]


def _returned(function: Any) -> str:
    return _type(ast.parse(textwrap.dedent(inspect.getsource(function))).body[0].returns)


def _type(annotation: ast.AST) -> str:
    """'tuple[np.ndarray, ...] | None' is 'tuple of array or None'."""
    text = ast.unparse(annotation).replace("'", "").replace(", ...]", "]")
    text = re.sub(r"(dict|Mapping)\[.*\]|Columns", "dict", text).replace("np.ndarray", "array")
    text = re.sub(r"\b\w+\.", "", text).replace("[", " of ").replace("]", "")
    return _linked(text.replace(" | ", " or "))
