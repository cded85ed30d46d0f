"""The burn-in, the rooting and the score tables, as a window states and offers them."""

import pytest

from headless import Hands, map_of
from manual import ROOT
from sample_trees import related_set
from treesets.io.trees.reading import read
from treesets.trees.burn_in import find_burn_in
from treesets.windows.framework.kinds import view_class

RUNS = [ROOT / f"examples/snails.run{number}.t" for number in (1, 2)]


def button(hands, start):
    return next((text for text in hands.labels() if text.startswith(start)), None)


@pytest.mark.parametrize("kind", ["map", "heatmap"])
def test_one_click_drops_the_burn_in_and_another_takes_the_scores(kind):
    hands = Hands(view_class(kind)())
    hands.do("openFiles", *RUNS)
    whole = read(*RUNS)
    early = find_burn_in(whole)
    assert early.all() and button(hands, "Burn-in:") == "Burn-in: none"
    hands.press_button(f"Drop the Burn-in Found ({early.sum()} trees)")
    assert len(hands.view.source.trees) == len(whole) - early.sum()
    assert button(hands, "Burn-in:").endswith(f"{early.max()} trees of each run")
    assert not button(hands, "Drop the Burn-in")

    hands.press_button("Use Scores of snails.run1.p and 1 More")
    assert hands.view.scores.files == [run.with_suffix(".p") for run in RUNS]
    assert not button(hands, "Use Scores")


def test_too_short_a_burn_in_is_raised():
    hands = Hands(view_class("map")())
    hands.do("setBurnin", 1)
    hands.do("openFiles", RUNS[0])
    hands.press_button(offer := button(hands, "Raise the Burn-in"))
    assert offer.endswith(f" {hands.view.source.sampling.burnin} Trees")
    assert not find_burn_in(hands.view.source.trees).any()


def test_the_burn_in_of_a_hosts_trees_takes_every_form(tmp_path):
    hands, whole = Hands(view_class("map")(tmp_path, {}), None), read(RUNS[0])
    hands.tell("trees", whole)
    found = find_burn_in(whole)[0]
    for word, dropped, said in (("25%", 75, "25%"), (9, 9, "9 trees"), ("auto", found, "")):
        hands.do("setBurnin", word)
        hands.do("wait")
        assert len(hands.view.source.trees) == len(whole) - dropped
        assert hands.view.heading().endswith(f"after a burn-in of {said or f'{found} trees'}")


def test_nothing_is_offered_without_cause_and_rooting_is_a_saved_setting(tmp_path):
    hands = map_of(related_set(30, 8, moves=3), tmp_path)
    assert not button(hands, "Drop the Burn-in") and not button(hands, "Use Scores")
    for word, rooted in (("on", True), ("off", False)):
        hands.do("setRooted", word)
        hands.do("wait")
        assert (hands.view.source.trees.rooted == rooted).all()
        assert [word] in [
            line["arguments"] for line in hands.view.state(tmp_path, [hands.view.editing])
        ]
        triplets = next(r for r in hands.view.menu_rows() if r["arguments"] == ("triplet",))
        assert triplets["enabled"] == rooted
