"""What programs add to Newick, and what only looks like it."""

import numpy as np
import pytest

from treesets.io import text as text_input
from treesets.io.trees.reading import parse
from treesets.runtime.errors import TreesetsError

TREE = "((A,B),C,D);"


@pytest.mark.parametrize(
    ("length", "value"),
    [
        *((word, np.nan) for word in ("nan", "-nan", "NaN", "inf", "-Infinity", "NA", "1e999")),
        *((word, np.nan) for word in ("-nan(ind)", "1.#IND00", "{0.1,0.2}", "0.1/0.2")),
        ("{0,0.5:1,0.25}", 0.75),
        ("0.5:95:0.3", 0.5),
        ("0.5::0.3", 0.5),
        ("0.5 #1", 0.5),
        ("0.5{Foreground}", 0.5),
        ("[&rate=2]nan", np.nan),
    ],
)
def test_lengths_that_are_not_one_finite_number(heard, length, value):
    text = f"((A:1,B:1):1,C:1,D:1);\n((A:{length},B:2):{length},'C':3,D:4);\n"
    trees = parse(text * 2, node_values=True)
    assert trees.taxa == tuple("ABCD")
    np.testing.assert_array_equal(trees[3].lengths, [np.nan, value, value, 2, 3, 4])
    assert len(heard.warnings) == 1 and length.removeprefix("[&rate=2]") in heard.warnings[0]
    assert len(parse(text * 2, burnin=2, skip_bad=True)) == 2


def test_rich_newick_has_support(heard):
    assert parse("((A:1,B:1):2:95,C:1,D:1);", node_values=True)[0].support[1] == 0.95


@pytest.mark.parametrize("length", ["1:2", "1 2", "0.1x", "nano"])
def test_other_lengths_are_damage_on_their_own_line(heard, length):
    with pytest.raises(TreesetsError, match="line 3, tree 2"):
        parse(f"(A:nan,B,C);\n\n(A:{length},B,C);\n")


@pytest.mark.parametrize("name", ["A #1", "A $2", "A#0.0021", "A #1e-05", "A{Foreground}", "A {T}"])
def test_marks_are_not_part_of_a_name(heard, name):
    trees = parse(f"(({name}: 1,B: 2) #1: 3,C,D);{TREE}", node_values=True)
    assert trees.taxa == tuple("ABCD")
    assert trees[0].lengths[1:4].tolist() == [3, 1, 2] and trees[0].values["mark"][2]
    assert "taken off" in heard.warnings[0]


def test_the_output_of_bpp(heard):
    trees = parse("((A #0.1: 1, B #0.2: 1) #0.3: 1, C #0.4: 2) #0.5; 3\n" * 2)
    assert trees.taxa == tuple("ABC") and len(heard.warnings) == 1
    genes = parse("((A,B),C); [TH=0.1, TL=0.2]\n((A,B),C); [TH=0.3, TL=0.4]\n")
    assert not genes.metadata  # or else the second tree would get the first one's


@pytest.mark.parametrize(
    "text", ["((A#1,B),C,D);((A,B#1),C,D);", "(A_0.1,B_0.2,C_0.3,D);(A_0.4,B_0.5,C_0.6,D);"]
)
def test_endings_that_change_from_tree_to_tree(heard, text):
    assert parse(text).taxa == tuple("ABCD")
    assert "was read as 'A'" in heard.warnings[0]


@pytest.mark.parametrize(
    "trees",
    [
        [["Rana#1", "Bufo#2", "Hyla"]] * 2,
        [["'A #1'", "'B{x}'", "C"]],
        [["Isolate #1", "Isolate #2", "C"]],
        [["MVZ #1234", "B", "C"]],
        [["A_1999.5", "B_2000.5", "C"], ["A_2003.5", "B_2000.5", "C"]],
        [["A_1", "B_1", "C_1"], ["A_2", "B_2", "C_2"]],
        [["A#1", "A#2", "B"], ["A#1", "C", "B"]],
    ],
)
def test_names_that_only_look_marked(heard, trees):
    found = parse("".join(f"({','.join(names)});" for names in trees))
    assert set(found.taxa) == {name.strip("'") for names in trees for name in names}


@pytest.mark.parametrize(
    ("text", "read_as"),
    [
        ("(((A:1,B:1):1)F:2,C:3);", "((F:0,(A:1,B:1):1):2,C:3);"),
        ("(((A:1)G:1)F:1,C:3);", "((F:0,(G:0,A:1):1):1,C:3);"),
        ("(((A,B)95)F,C);", "((F,(A,B)),C);"),
        ("((A:1,B:1):1)F;", "(F:0,(A:1,B:1):1);"),
        ("((A:1)E1:1,B:2,C:2);", "((E1:0,A:1):1,B:2,C:2);"),  # a specimen, and not a number
        ("(((1:1,2:1):1)4:1,3:3);", "((4:0,(1:1,2:1):1):1,3:3);"),
    ],
)
def test_sampled_ancestors(heard, text, read_as):
    found, expected = parse(text * 3, burnin=1)[1], parse(read_as)[0]
    assert found.newick() == expected.newick()
    assert "sampled ancestors" in heard.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "(((A,B))95,C,D);",
        "(((A,B))80.1/99,C,D);",
        "(((A,B)Tribe)Family,C,D);",
        "((A_x)A,B,C,D);",
        "((A)A,B,C,D);",
        "((A,B,C,D))root;",
        "(((A,B))n5,C,D);",
        "(((1,2)7)8,3,4);",
    ],
)
def test_labels_that_are_not_ancestors(heard, text):
    assert len(parse(text).taxa) == 4 and not heard.notes


def test_an_ancestor_moves_the_values_and_labels_after_it():
    tree = parse("((A[&x=1])F[&x=2],(B[&x=3],C)0.9[&x=4]);", drawing=True)[0]
    assert [tree.label(node) for node in range(7)] == ["", "", "F", "A", "0.9", "B", "C"]
    np.testing.assert_array_equal(tree.values["x"], [np.nan, 2, np.nan, 1, 4, 3, np.nan])
    assert tree.support[4] == 0.9


@pytest.mark.parametrize("chunk", [7, 1 << 20])
@pytest.mark.parametrize(
    ("text", "numbers", "total"),
    [
        (f"NA\n{TREE}\nNA\nNA\n{TREE}\nNA\n", [2, 5], 6),
        (f"{TREE}\r\nNone\r\n{TREE}\r\nnan", [1, 3], 4),
        (f"{TREE}\nNA;\n{TREE}\n", [1, 3], 3),
        (f"a\t{TREE}\nb\tNA\nc\t{TREE}\n", [1, 3], 3),
        (f"a\tNA\nb\t{TREE}\n", [2], 2),
        (f"start\ttree\n1\tNA\n2\t{TREE}\n3\t\n4\t{TREE}\n", [2, 4], 4),
        (f"c1 1 9 NA\nc1 10 19 {TREE}\nc1 20 29 NA\n", [2], 3),
        (f"{TREE}\n\n{TREE}\nNA {TREE}\n[\nNA\n]{TREE}", [1, 2, 3, 4], 4),
    ],
)
def test_missing_trees_keep_their_places(heard, monkeypatch, chunk, text, numbers, total):
    monkeypatch.setattr(text_input, "CHUNK", chunk)
    trees = parse(text)
    assert (trees.numbers.tolist(), trees.runs[0].total) == (numbers, total)
    assert ["missing" in warning for warning in heard.warnings] == [True] * (len(numbers) < total)
    assert parse(text, burnin=0.5).numbers.tolist() == [n for n in numbers if n > total // 2]


@pytest.mark.parametrize(
    ("numbers", "are_weights"),
    [
        ([12, 900, 3], True),
        ([12, 900], True),
        ([1, 40, 2.5], True),
        ([1, 2, 3], False),
        ([0, 1], False),
        ([1, 2, 3, 1, 2, 3], False),
        ([1, 2, 3, 5, 6], False),
        ([100, 200, 300], False),
        ([3, 9, 20, 21, 50, 77, 90, 400], False),
        ([-12, -900, -3], False),
    ],
)
def test_numbers_before_the_trees(heard, numbers, are_weights):
    lines = "".join(f"[{number}]{TREE}\n" for number in numbers)
    trees = parse(f"ms 4 1 -T -r 1 915\n1 2 3\n\n//\n{lines}segsites: 1\npositions: 0.5\n0\n1\n")
    assert trees.weights.tolist() == (numbers if are_weights else [1] * len(numbers))
    assert any("as its weight" in note for note in heard.notes) == are_weights
    assert not heard.warnings


@pytest.mark.parametrize(
    "row", ["{}\t{}\t{}\t{}", "{} {} {} {}", '{},{},{},"{}"', "{},{},{},{}", "{};{};{};{}"]
)
def test_positions_with_no_header(heard, row):
    rows = [("chr1", 1, 500, TREE), ("chrX", 501, 900, TREE)]
    trees = parse("".join(row.format(*cells) + "\n" for cells in rows))
    found = {key: column.tolist() for key, column in trees.metadata.items()}
    assert found == {"chromosome": ["chr1", "chrX"], "start": [1, 501], "end": [500, 900]}
    assert "no header" in heard.notes[0] and trees.taxa == tuple("ABCD")


def test_other_columns_with_no_header():
    trees = parse(f"150\t{TREE}\n900\t{TREE}\n")
    assert trees.labels() == ["150", "900"] and trees.metadata["column1"].tolist() == [150, 900]
    assert parse(f"gene one\t{TREE}\n").labels() == ["gene one"]
    assert parse(f"a\t{TREE}\ngene two\t{TREE}\n").labels() == ["a", "gene two"]
    for row in (f'a,"{TREE}"', f'"a"\t"{TREE}"', f"a;{TREE}", f'"a" "{TREE}"'):
        assert parse(f"{row}\n{row}\n").labels() == ["a", "a"]
    assert parse(f"#chr\tfrom\ttree\nX\t5\t{TREE}\n")[0].metadata == {"chr": "X", "from": 5}
    assert len(parse(f"x\ttree\n1\t{TREE}\n#DIV/0!\t{TREE}\n")) == 2
    assert parse(f"1\t9\t{TREE}\t0.5\n")[0].metadata == {"start": 1, "end": 9, "column4": 0.5}


@pytest.mark.parametrize("cell", ["(1234.5)", '"(1,234.50)"', "1234.5-", "−1234.5"])
@pytest.mark.parametrize("mark", "\t,")
def test_accountants_minus_signs_beside_trees(cell, mark):
    rows = [("gen", "lnL", "tree"), ("0", cell, f'"{TREE}"'), ("5", "(7)", f'"{TREE}"')]
    trees = parse("".join(mark.join(row) + "\n" for row in rows))
    assert trees.metadata["lnL"].tolist() == [-1234.5, -7]


@pytest.mark.parametrize(
    ("text", "what"),
    [
        ('{"version": "v2", "tree": {"name": "x"}}', "JSON"),
        ('{\n "tree": "((A,B),C);",\n "placements": []}', "JSON"),
        ('[{"name": "A"}]', "JSON"),
        ('["(A,B,C);"]', "JSON"),
        ("digraph G {\n a -> b;\n}", "Graphviz"),
        ("NAMES\ta\tb\nREGION\tchr\t1\t9\nTREE\t1\t9\t(0,1);\n", "ARGweaver"),
        ("# STOCKHOLM 1.0\nA ACGT\n//\n", "Stockholm"),
    ],
)
def test_formats_that_are_not_read_are_named(text, what):
    with pytest.raises(TreesetsError, match=f"{what}.* does not read"):
        parse(text)
