"""What the public functions take as trees. Each of them begins with `as_trees`."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import groupby
from typing import Any, TypeAlias

import numpy as np

from treesets.io.objects import texts
from treesets.io.objects.libraries import Library, library_of, members
from treesets.runtime.errors import TreesetsError, counted
from treesets.trees.sources import Run
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet

TreesLike: TypeAlias = object
"""Whatever `as_trees` takes. Most of those types are in libraries that we do not import."""

_ACCEPTED = (
    "Give a Newick or NEXUS text, a path, an open file, a Tree or a TreeSet, a tree of Biopython, "
    "DendroPy, ete, scikit-bio, toytree or tskit, or a list of these."
)
_DEEPEST = 4  # lists within lists; one that holds itself has no end


def as_trees(objects: TreesLike, *, rooted: bool | None = None) -> TreeSet:
    """Make a tree set of whatever holds trees. Every function that takes trees does this itself.

    Parameters
    ----------
    objects : text, path, open file, tree, or an iterable of these
        A tree is our own, or one of Biopython, DendroPy, ete, scikit-bio, toytree or tskit, whose
        collections are taken too. Anything else raises `TreesetsError`.
    rooted : bool, optional
        Take every tree as rooted, or as unrooted. By default each is what its library or file
        says, and where that says nothing the shape of the trees decides.

    Returns
    -------
    TreeSet
        The trees in order, with their names, weights, lengths, support and node values. Single
        trees make one run, and each collection among them a run of its own. The trees of a tree
        sequence are weighted by their spans, and have `start` and `end` in `metadata`.

    Notes
    -----
    None of the libraries is imported, and their objects are not changed. Values are copied as the
    library holds them. As in a file, a blank and an underscore spell the same taxon, support is
    scaled to run from 0 to 1, and each leaf needs a name of its own.

    - A string is a path unless it looks like trees. A file is read whole, with its node values:
      for a burn-in, use `read`.
    - Biopython: a tree, a clade or `Phylo.parse(...)`. It calls every Newick tree unrooted, and
      its NEXUS reader makes a missing length 0.
    - DendroPy: `Tree`, `Node`, `TreeList`, `DataSet` or `yield_from_files(...)`. It reads weights
      only with `store_tree_weights=True`.
    - ete 3 and 4: a tree or a node. ete 3 makes a missing length or support 1, so a tree in which
      all support is 1 is taken to have none.
    - scikit-bio: `TreeNode`.
    - toytree: `ToyTree`, `Node` or `MultiTree`. It makes a missing length 1.
    - tskit: `TreeSequence` or `Tree`. The taxa are the samples, named `n0`, `n1` and so on by
      their node ids. A sample with descendants becomes a tip on a branch of length 0, and lineages
      without samples are pruned. With a warning, several roots are joined by branches without
      lengths, an isolated sample is left out of its tree, and a stretch in which no edge joins
      the samples gives no tree.

    Examples
    --------
    >>> import io, treesets
    >>> from Bio import Phylo
    >>> theirs = Phylo.read(io.StringIO("((a,c)95,b,d);"), "newick")
    >>> trees = treesets.as_trees(["((a,b),c,d);", theirs])
    >>> trees, trees[1].newick()
    (<TreeSet of 2 trees on 4 taxa>, '((a,c)0.95,b,d);')
    """
    trees = objects if isinstance(objects, TreeSet) else _gathered(_items(objects), 0)
    if rooted is None:
        return trees
    from treesets.trees.editing import Edits

    return Edits(rooted=rooted).apply(trees)


def as_one_tree(given: TreesLike, needed_by: str) -> Tree:
    """`needed_by` begins the refusal of several trees: 'A layout'."""
    if isinstance(given, Tree):
        return given
    trees = as_trees(given)
    if len(trees) != 1:
        raise TreesetsError(
            f"{needed_by} needs one tree, such as trees[0], not a {_type_name(given)} with "
            f"{counted(len(trees), 'tree')}."
        )
    return replace(trees[0], name=trees.names[0])


def _items(given: Any) -> Iterable[Any]:
    return _contents(given) if _kind(given) == "collection" else [given]


def _kind(item: Any) -> "str | Library":
    """Neighbours of one kind are read together, which is faster and shows more of their support."""
    if isinstance(item, Tree):
        return "tree"
    if isinstance(item, TreeSet):
        return "set"
    if texts.is_path(item):
        return "path"
    if isinstance(item, str):
        return "newick" if texts.is_one_newick(item) else "text"
    if library := library_of(item):
        return library
    return "text" if isinstance(item, bytes) or texts.is_open_file(item) else "collection"


def _contents(collection: Any) -> Iterable[Any]:
    if (known := members(collection)) is not None:
        return known
    # A dictionary or a data frame would give its keys, which would pass for paths.
    if isinstance(collection, Mapping) or hasattr(collection, "columns"):
        raise _refusal(collection, "Give its values, or its column of trees. ")
    try:
        return iter(collection)
    except TypeError:
        raise _refusal(collection) from None


def _refusal(given: object, hint: str = "") -> TreesetsError:
    return TreesetsError(f"Cannot take trees from the type {_type_name(given)}. {hint}{_ACCEPTED}")


def _type_name(given: object) -> str:
    kind = type(given)
    package = kind.__module__.partition(".")[0]
    return kind.__name__ if package in ("builtins", "treesets") else f"{package}.{kind.__name__}"


def _gathered(items: Iterable[Any], depth: int) -> TreeSet:
    """Each item is copied before the next is asked for, since tskit reuses one object."""
    parts: list[tuple[bool, TreeSet]] = []  # each with whether it came as single trees
    for kind, stretch in groupby(items, _kind):
        if isinstance(kind, Library):
            parts.append((True, kind.copy(stretch)))
        elif kind == "tree":
            parts.append((True, TreeSet.from_trees(stretch)))
        elif kind == "newick":
            parts.append((True, texts.of_newicks(stretch)))
        elif kind == "path":
            trees = texts.of_paths(map(os.fspath, stretch))
            parts.append((len(trees) == 1, trees))
        else:
            for item in stretch:
                trees = _of_several(item, kind, depth)
                parts.append((len(trees) == 1, trees))
    runs: list[TreeSet] = []
    for single, group in groupby(parts, lambda part: part[0]):
        sets = [trees for _, trees in group]
        runs += [_one_run(sets)] if single else sets
    if not any(map(len, runs)):
        raise TreesetsError("There are no trees. Give at least one tree.")
    return runs[0] if len(runs) == 1 else _runs_named_apart(TreeSet.concatenate(runs))


def _of_several(item: Any, kind: str, depth: int) -> TreeSet:
    if kind == "set":
        return item
    if kind == "text":
        return texts.of_text_or_file(item)
    if depth == _DEEPEST:
        raise _refusal(item, f"It lies more than {_DEEPEST} lists deep. ")
    return _gathered(_contents(item), depth + 1)


def _one_run(sets: list[TreeSet]) -> TreeSet:
    if len(sets) == 1:
        return sets[0]
    trees = TreeSet.concatenate(sets)
    count, guessed = len(trees), any(run.rooting_guessed for run in trees.runs)
    return replace(
        trees,
        runs=(Run("trees", count, guessed),),
        run_ids=np.zeros(count, np.int32),
        numbers=np.arange(1, count + 1),
    )


def _runs_named_apart(trees: TreeSet) -> TreeSet:
    """Results list the runs by name: 'trees 1', 'trees 2'."""
    uses = Counter(run.name for run in trees.runs)
    runs = (
        replace(run, name=f"{run.name} {number}") if uses[run.name] > 1 else run
        for number, run in enumerate(trees.runs, 1)
    )
    return replace(trees, runs=tuple(runs))
