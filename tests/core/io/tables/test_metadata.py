"""Joining any table to the trees."""

import numpy as np
import pytest

import treesets
from treesets import TreesetsError, TreesetsWarning
from treesets.drawing.point_colours import by_column
from treesets.io.trees.reading import parse

NAMED = "".join(f"g{n} (A,B,(C,D));\n" for n in (1, 2, 3))
NAMELESS = "(A,B,(C,D));\n" * 3


@pytest.fixture
def joined(tmp_path):
    def join(table, trees=NAMED, **options):
        (tmp_path / "table.txt").write_text(table)
        found = parse(trees, metadata=tmp_path / "table.txt", **options)
        return {name: column.tolist() for name, column in found.metadata.items()}

    return join


@pytest.mark.parametrize(
    "table",
    [
        "gene\tkind\tgc\ng3\tno value\t0.3\ng1\tmito\t0.1\ng2\tx\t0.2\n",
        'gene,kind,gc\ng3,"no value",0.3\ng1,mito,0.1\ng2,x,0.2\ng9,y,0.9\n',
        "Loci of 2020\n\ngene;kind;gc\ng3;no value;0,3\n# checked\ng1;mito;0,1\ng2;x;0,2\n",
        '"kind" "gc"\n"g3" "no value" 0.3\n"g1" "mito" 0.1\n"g2" "x" 0.2\n',
        "#gene\tkind\tgc\ng3\tno value\t0.3\ng1\tmito\t0.1\ng2\tx\t0.2\n",
        "kind\tgc\nmito\t0.1\nx\t0.2\nno value\t0.3\n",
    ],
)
@pytest.mark.filterwarnings("ignore:.*taken to be in their order")
def test_tables_as_they_are_saved(joined, table):
    found = joined(table)
    assert (found["kind"], found["gc"]) == (["mito", "x", "no value"], [0.1, 0.2, 0.3])


def test_texts_alone_with_or_without_headings(joined):
    assert joined("gene,kind\ng2,cell wall\ng1,-\ng3,\n")["kind"] == ["-", "cell wall", None]
    assert joined("g2\tb\ng1\ta\ng3\tc\n")["column2"] == ["a", "b", "c"]
    assert joined("kind\ncell wall\nx\ny\n", NAMELESS) == {"kind": ["cell wall", "x", "y"]}
    assert joined("chr\tat\n1\t5\nX\tNA\n2\t7\n", NAMELESS)["chr"] == ["1", "X", "2"]


def test_trees_without_a_row_get_gaps_and_a_warning(joined):
    with pytest.warns(TreesetsWarning, match="no values for 1 tree.*named g2.*with G-2"):
        assert joined("gene\tkind\ng3\tc\ng1\ta\nG-2\tb\n")["kind"] == ["a", None, "c"]


def test_rows_by_position_or_by_the_number_of_the_tree(joined):
    assert joined("gc\n1\n2\n3\n", NAMELESS, burnin=1)["gc"] == [2, 3]
    assert joined("tree\tgc\n3\t30\n1\t10\n2\t20\n", NAMELESS)["gc"] == [10, 20, 30]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("gc\n1\n2\n", "metadata do not match the trees.*2 rows"),
        ("gene\tgc\ng1\t1\ng1\t2\ng2\t3\ng3\t4\n", "Several rows are named g1"),
        ("gene\tgc\ng1\t1\ng2\t2\t9\ng3\t3\n", "line 3: this row has 3 values"),
        ("gene\tgc\n", "no rows"),
        (NAMELESS, "not a table"),
    ],
)
def test_bad_tables(joined, table, cause):
    with pytest.raises(TreesetsError, match=cause):
        joined(table)


def test_rows_find_the_files_of_a_folder(case):
    for table in "loci_by_file.csv", "loci_by_stem.csv":
        trees = treesets.read(case("loci"), metadata=case(table))
        assert dict(zip(trees.names, trees.metadata["length"], strict=True)) == {
            "g1": 100,
            "g2": 200,
            "g10": 1000,
        }


def test_windows_along_a_chromosome(shared):
    trees = treesets.read(
        shared("windows_twisst.trees.gz"), metadata=shared("windows_twisst.tsv.gz")
    )
    assert trees.metadata["start"][:2].tolist() == [4, 451]
    assert set(trees.metadata["scaffold"]) == {"contig0"}


def test_no_two_texts_share_a_colour_unsaid():
    texts = np.array([f"c{n}" for n in range(20) for _ in range(20 - n)] + [None], object)
    entries = by_column("chr", {"chr": texts}).entries
    assert [words for _, words, _ in entries][-3:] == ["c10 (10)", "9 others (45)", "no value (1)"]
    assert len({colour for *_, colour in entries}) == len(entries)


def test_a_slip_among_numbers_is_told_and_a_sex_chromosome_is_not(joined):
    with pytest.warns(
        TreesetsWarning, match=r"gc of .* as text, since 'about 0.2' on line 3"
    ) as said:
        found = joined("gene,chr,gc\ng1,1,0.1\ng2,X,about 0.2\ng3,2,0.3\n")
    assert len(said) == 1 and found["chr"] == ["1", "X", "2"]


def test_points_that_part_millions(joined):
    assert joined("gene;end\ng1;900\ng2;25.000\ng3;1.600.000\n")["end"] == [900, 25e3, 16e5]


@pytest.mark.parametrize(
    ("headings", "used"),
    [
        ("locus,alignment,alignment\ngene,sites,gc\n", "lower"),
        ("locus,alignment,\ngene,sites,gc\n", "lower"),
        ("gene,sites,gc\n,bp,%\n", "upper"),
        ("gene,sites,gc\nname,length in bp,share of G and C\n", "upper"),
    ],
)
@pytest.mark.parametrize("trees", [NAMED, NAMELESS])
def test_two_rows_of_headings_are_told_of(joined, headings, used, trees):
    with pytest.warns(TreesetsWarning, match=f"line 2.* {used} row: gene, sites, gc"):
        found = joined(headings + "g1,100,0.1\ng2,200,0.2\ng3,300,0.3\n", trees)
    assert found == {"gene": ["g1", "g2", "g3"], "sites": [100, 200, 300], "gc": [0.1, 0.2, 0.3]}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("trees", [NAMED, NAMELESS])
def test_a_word_in_the_first_row_is_no_heading(joined, trees):
    assert joined("gene,chrom\ng1,X\ng2,1\ng3,2\n", trees)["chrom"] == ["X", "1", "2"]
