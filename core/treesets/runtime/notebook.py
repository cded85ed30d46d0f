"""What results can do in a notebook. Pictures and tables are made in layers above the results, so
this one place finds them by name."""

from importlib import import_module
from typing import Any

_PICTURES = "treesets.drawing.figures.notebook"
_TABLES = "treesets.reports.data_frames"


class Pictured:
    """A result that a notebook shows as a picture."""

    def _repr_svg_(self) -> str | None:
        return import_module(_PICTURES).svg_of(self)


class Tabular:
    """A result that is one table or several."""

    def to_pandas(self, table: str | None = None) -> Any:
        """The result as a data frame, with the columns of its .tsv file if a command writes one.

        Parameters
        ----------
        table : str, optional
            Which, of a result that has several. An unknown name raises `TreesetsError`, which
            lists them.

        Returns
        -------
        pandas.DataFrame
            A copy, which may be changed. Without pandas, `TreesetsError` is raised.

        Notes
        -----
        The first table of a result is the default.

        | Result | Table | A row for each | File or columns |
        |---|---|---|---|
        | `TreeSet` | `trees` | tree | file, tree, name, weight, rooted, and its metadata |
        | `Tree` | `branches` | inner branch | The .tsv of `support`, and node, length, label |
        | `Distances` | `distances` | tree | The square matrix |
        | `Embedding` | `coordinates` | tree | x, y, z |
        | `MapReport` | `coordinates` | tree | coordinates.tsv |
        | `Disputes` | `disputes` | dispute | As in summary.json, with counts for the two lists |
        | `Disputes` | `alternatives` | tree | alternatives.tsv |
        | `Dispute` | `alternatives` | alternative | share, partial, splits, and each run's share |
        | `Rogues` | `rogues` | taxon | taxon, gain, share |
        | `TreeClusters`, `Islands` | `clusters`, `islands` | tree | cluster or island |
        | `Diagnosis` | `splits`, `traces` | split, tree | splits.tsv, traces.tsv |
        | `AgeComparison` | `ages` | clade and selection | ages.tsv |
        | `OddGenes` | `genes`, `taxa`, `removed` | gene, tip, removal | The .tsv of that name |

        The `taxa` of a branch are its clade if the tree is rooted, or else its smaller side.

        Examples
        --------
        >>> import treesets
        >>> frame = treesets.as_trees("((a,b)90,c,(d,e)45);")[0].to_pandas()
        >>> frame["taxa"].tolist(), frame["support"].tolist()
        (['a,b', 'd,e'], [0.9, 0.45])
        """
        return import_module(_TABLES).data_frame(self, table)
