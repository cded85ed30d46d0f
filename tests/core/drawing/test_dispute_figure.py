import numpy as np
import pytest

import treesets
from sample_trees import related_set
from treesets.analysis.group_names import taxon_phrase
from treesets.drawing.disputes.card import draw_card
from treesets.drawing.disputes.marks import dispute_place
from treesets.drawing.figures.disputes import dispute_pages
from treesets.drawing.phrases import phrase_lines
from treesets.drawing.scene import Labels
from treesets.drawing.text import text_width


@pytest.fixture(scope="module")
def snails():
    runs = "examples/snails.run1.t", "examples/snails.run2.t"
    return treesets.find_disputes(treesets.read(*runs, burnin=0.25))


def labels(items):
    """The text, left, right, height and slant of each."""
    for item in items:
        if isinstance(item, Labels):
            aligns = np.broadcast_to(item.align, len(item.texts))
            for text, (x, y), align in zip(item.texts, item.xy, aligns, strict=True):
                width = text_width(text, item.size, item.bold, item.italic)
                yield text, x - align * width, x + (1 - align) * width, y, item.italic


def test_wrapping_keeps_every_word_and_its_slant():
    phrase = taxon_phrase("Rana_alba") + " is with " + taxon_phrase("Bufo_bufo") + ", 14 taxa"
    lines = phrase_lines(phrase, 48, 10)
    assert " ".join(map(str, lines)) == str(phrase) and "14 taxa" in str(lines[-1])
    italic = [text for line in lines for text, slanted in line.parts if slanted]
    assert " ".join(italic) == "Rana alba Bufo bufo"


@pytest.mark.parametrize("width", [170, 260, 600])
def test_a_card_stays_in_its_box_and_knows_its_small_trees(snails, width):
    for dispute in snails:
        card = draw_card(dispute, 10, 20, width, 9)
        for text, left, right, y, italic in labels(card.items):
            assert 9.5 <= left <= right <= card.box.right + 0.5 and 20 < y < card.box.bottom, text
            assert italic or "Orovitrina" not in text
        for (box, _), sketch in zip(card.sketches, dispute.sketches, strict=True):
            assert [its for other, its in card.sketches if other.holds(*box.centre)] == [sketch]


def test_a_dispute_is_found_on_any_consensus(snails):
    triplet = next(dispute for dispute in snails if "Caliginella" in str(dispute.sentence))
    for method, size in (("greedy", 2), ("majority", 3)):  # the second has a polytomy there
        tree = treesets.consensus(snails.trees, method)
        (node,) = dispute_place(triplet, tree).nodes
        assert [tree.taxa[taxon][:11] for taxon in tree.clade(node)] == ["Caliginella"] * size


def test_further_pages_hold_every_dispute_and_every_taxon():
    found = treesets.find_disputes(related_set(60, 110, moves=60, lengths=False))
    first, whole, *rest = pages = dispute_pages(found)
    assert rest and first.height < 740

    def texts(*scenes):
        return {label[0] for scene in scenes for label in labels(scene.items)}

    assert set(found.trees.taxa) <= texts(whole)
    assert {d.label for each in found for d in (each, *each.parts)} <= texts(first, *rest)
    for page in pages:
        for text, left, right, y, _ in labels(page.items):
            assert 0 <= left <= right <= page.width and 0 < y < page.height, text
