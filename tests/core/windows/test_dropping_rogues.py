import pytest

import treesets
from headless import map_of
from sample_trees import related_set
from treesets import TreesetsError
from treesets.analysis.map_findings import analyse
from treesets.analysis.map_settings import MapSettings

TREES = related_set(40, 16, moves=20)


@pytest.mark.parametrize("wanted", [1, "auto"])
def test_the_window_drops_what_the_map_drops(tmp_path, wanted):
    report = analyse(TREES, MapSettings(drop_rogues=wanted))
    hands = map_of(TREES, tmp_path)
    with pytest.raises(TreesetsError, match="or auto, not 'many'"):
        hands.do("dropRogues", "many")
    hands.do("dropRogues", str(wanted))
    assert set(hands.view.source.dropped) == set(report.dropped) != set()
    steps = report.summary()["rogue_drops"]
    assert {taxon for step in steps for taxon in step["taxa"]} == set(report.dropped)
    with hands.view.lock:
        hands.view.close()


def test_the_map_names_what_it_would_drop():
    trees = treesets.read("examples/snails.run1.t", burnin=0.5)
    plain, dropping = (analyse(trees, MapSettings(drop_rogues=count)) for count in (0, 1))
    assert [plain.summary()["suggested_drop"]] == dropping.summary()["rogue_drops"]
    assert any("Orovitrina_dubia: --drop-rogues 1" in line for line in plain.headline())
