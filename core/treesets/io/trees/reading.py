"""Read tree files of any format into one tree set."""

import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial

from treesets.io.output import PathLike
from treesets.io.text import TextInput, opened
from treesets.io.trees.collection import Collection
from treesets.io.trees.file_lists import file_lists, file_size
from treesets.io.trees.file_reader import EmptyFileError, FileReader, without_unused_taxa
from treesets.io.trees.gathering import gather
from treesets.io.trees.gene_options import GeneOptions
from treesets.io.trees.node_values import Wanted
from treesets.io.trees.sampling import Sampling
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.trees.editing import Edits
from treesets.trees.tree_set import TreeSet


def read(
    *files: PathLike,
    burnin: float | str = 0,
    thin: int = 1,
    block: int | str | None = None,
    skip_bad: bool = False,
    drawing: bool = False,
    node_values: Wanted = False,
    outgroup: str | Sequence[str] = (),
    collapse_support: float | str | None = None,
    collapse_length: float | None = None,
    rooted: bool | None = None,
    metadata: PathLike | Sequence[PathLike] | None = None,
    species: PathLike | None = None,
    copies: str | None = None,
) -> TreeSet:
    """Read the trees of one or more files, matching their taxa by name.

    Parameters
    ----------
    *files : path
        Tree files in any format that treesets knows. "-" is standard input. A folder, or a
        pattern such as "genes/*.treefile", stands for its tree files.
    burnin : float or str
        What to drop from the start of each run: a count of trees, a fraction below 1, a percentage
        such as "25%", or "auto" for the trees before the run settles. A share is rounded down.
    thin : int
        Keep the first tree after the burn-in, and every `thin`th from there.
    block : int or str, optional
        The number or title of the one TREES block to read.
    skip_bad : bool
        Leave out damaged trees and empty files with a warning, instead of stopping at the first.
    drawing : bool
        Allow empty or repeated leaf labels, and keep every inner label as it is spelt. It implies
        `node_values`.
    node_values : bool or collection of str
        Also read `support` (from 0 to 1), `values` and the names of clades. Given some names, it
        reads the support and only those values.
    outgroup : str or sequence of str
        Root every tree on the branch that leads to these taxa.
    collapse_support : float or str, optional
        Collapse the branches whose support is below this. 0.1, 10 and "10%" are the same.
    collapse_length : float, optional
        Collapse the inner branches of this length or less.
    rooted : bool, optional
        Take every tree as rooted where it is written, or as unrooted. By default the file's marks
        decide, or else the shape of its trees.
    metadata : path or sequence of paths, optional
        Tables with a row for each tree, whose columns are added to the trees' `metadata`.
    species : path, optional
        A table of tips and their species. The tips are renamed, and one of each species is kept.
    copies : {"orthologs", "random"}, optional
        Which tips stay where a tree has several of one species: the largest set of orthologs of a
        gene family, or one of each species at random, which is the default with `species`.

    Returns
    -------
    TreeSet
        The trees in order, with a run for each file, or for each of the runs that a file holds.
        Files of one tree each make one run, in which the trees are named after them.
        `metadata` has what the files say about whole trees.

    Notes
    -----
    Support comes from the first of these that a file has: `support`, `posterior`, `prob`, `pp1`,
    labels such as `95`, the last number of labels such as `80.1/99`, RAxML's `:0.1[95]`,
    `bootstrap`, `B`, `confidence` and `label`. Both parts of `80.1/99` are also kept, as the values
    `support_1` and `support_2`. The scale is judged on the whole file, burn-in included.

    Node values come from `[&rate=0.1]`, `[&&NHX:S=human]`, Mesquite's `[%color = 6 ]` and
    `<selected = on >`, ASTRAL's `'[pp1=0.9;q1=0.6]'`, phyloXML's `<confidence>` and NeXML's
    `<meta>`. A column holds numbers, with NaN for a gap, or else texts and tuples, with None. A
    mark such as PAML's `#1` or HyPhy's `{Foreground}` becomes the value `mark`.

    Weights come from `[&W 0.5]`, Mesquite's `[&Weight = 0.5]`, PHYLIP's `[0.5000];`, and the span
    of sites that ms writes before each tree. The other columns of a table of trees become
    `metadata`. Without a header, `chr1 1 500` is taken for `chromosome`, `start` and `end`, and
    other columns are `column1` and so on.

    A tree may have 10 million nodes, a million levels and 512 MB of text, and a name 10,000 bytes.
    Trees that burn-in or thinning drops are checked for their form, but not for their taxon names.

    Examples
    --------
    >>> import treesets
    >>> trees = treesets.read("examples/snails.run1.t")
    >>> later = treesets.read("examples/snails.run1.t", burnin=10, thin=5)
    >>> later.numbers[:3].tolist()
    [11, 16, 21]
    >>> later[0].newick() == trees[10].newick()
    True
    """
    if not files:
        raise TreesetsError("Give at least one tree file.")
    if not all(isinstance(file, str | os.PathLike) for file in files):
        raise TreesetsError("Give each tree file by its path: read(a, b), or read(*paths).")
    sampling = Sampling(burnin, thin, block, skip_bad)
    edits = Edits(outgroup, collapse_support, collapse_length, rooted)
    genes = GeneOptions.of(metadata, species, copies)
    trees = read_files(files, sampling, _collector(drawing, node_values, edits, genes))
    return edits.apply(genes.apply(trees))


def read_files(
    files: Sequence[PathLike], sampling: Sampling, collector: Callable[[], Collection]
) -> TreeSet:
    """The trees of files and folders, unedited. `collector` makes what they are read into."""
    sets = []
    for listed in file_lists(files):
        trees = None if sampling.whole_files else gather(listed, sampling, collector())
        if trees is None:
            paths, sizes = listed.paths, list(map(file_size, listed.paths))
            trees = _read(map(opened, paths), listed.names, sizes, sampling, collector())
        sets.append(trees)
    return TreeSet.concatenate(sets)


def parse(
    text: str,
    *,
    burnin: float | str = 0,
    thin: int = 1,
    block: int | str | None = None,
    skip_bad: bool = False,
    drawing: bool = False,
    node_values: Wanted = False,
    outgroup: str | Sequence[str] = (),
    collapse_support: float | str | None = None,
    collapse_length: float | None = None,
    rooted: bool | None = None,
    metadata: PathLike | Sequence[PathLike] | None = None,
    species: PathLike | None = None,
    copies: str | None = None,
) -> TreeSet:
    """Read trees from a text, as `read` does from a file.

    Parameters
    ----------
    text : str
        What a tree file would hold.
    burnin, thin, block, skip_bad, drawing, node_values
        As for `read`.
    outgroup, collapse_support, collapse_length, rooted, metadata, species, copies
        As for `read`.

    Returns
    -------
    TreeSet
        One run, named "trees".

    Examples
    --------
    >>> tree = parse("((A,B)95[&rate=0.5],C,D);", node_values=True)[0]
    >>> float(tree.support[1]), float(tree.values["rate"][1])
    (0.95, 0.5)
    """
    sampling = Sampling(burnin, thin, block, skip_bad)
    edits = Edits(outgroup, collapse_support, collapse_length, rooted)
    genes = GeneOptions.of(metadata, species, copies)
    collection = _collector(drawing, node_values, edits, genes)()
    source = nullcontext(TextInput.of_text(text))
    return edits.apply(genes.apply(_read([source], ["trees"], [1], sampling, collection)))


def read_input(source: TextInput, run: str) -> TreeSet:
    """All the trees of an input that is open already, with their node values."""
    return _read([nullcontext(source)], [run], [1], Sampling(), Collection(node_values=True))


def _collector(
    drawing: bool, node_values: Wanted, edits: Edits, genes: GeneOptions
) -> Callable[[], Collection]:
    if not node_values and edits.needs_support:
        node_values = ["support"]
    wanted = [node_values] if isinstance(node_values, str) else node_values
    return partial(Collection, drawing, wanted, genes.allows_copies)


def _read(
    sources: Iterable[AbstractContextManager[TextInput]],
    names: Sequence[str],
    sizes: Sequence[int],
    sampling: Sampling,
    collection: Collection,
) -> TreeSet:
    """With a run for each file, or for each of the runs that it holds."""
    reader, empty = FileReader(collection, sum(sizes)), []
    for opening, name, size in zip(sources, names, sizes, strict=True):
        with opening as source:
            try:
                reader.take(source, name, size, sampling)
            except EmptyFileError as error:
                if len(names) == 1:
                    raise
                if not sampling.skip_bad:
                    raise TreesetsError(f"{error} To go on without it, use --skip-bad.") from None
                empty.append(name)
                continue
        if collection.values:
            collection.values.explain(len(reader.runs) - 1, source.name)
    if not reader.runs:
        raise TreesetsError(f"Every file is empty: {listing(empty)}.")
    if empty:
        progress.warn(f"Left out {counted(len(empty), 'empty file')}: {listing(empty, 100)}.")
    trees = sampling.apply(reader.trees())
    if not len(trees):
        raise TreesetsError(f"No sound trees are left of the runs in {listing(names)}.")
    return trees if len(trees) == collection.tree_count else without_unused_taxa(trees)
