import pytest

from treesets import TreesetsError
from treesets.io.read import parse
from treesets_bridge import providers
from treesets_bridge import trees as transfer


def test_a_module_can_be_told_to_prune_differing_taxa():
    trees = transfer.to_message(parse("((a,b),(c,d),e);((a,c),(b,d),f);"))
    trees |= {"names": ["one", "two"], "taxa": list(trees["taxa"])}
    usual = providers.options("metric", "rf", {})
    assert "Taxa: common" in [row["title"] for row in usual["menus"]]
    with pytest.raises(TreesetsError, match="taxa common"):
        providers.distance("rf", usual["settings"], trees)
    pruning = providers.options("metric", "rf", {"taxa": "common"})["settings"]
    assert providers.distance("rf", pruning, trees) == {"value": 2}
    pruning = providers.options("consensus", "strict", {"taxa": "common"})["settings"]
    assert len(transfer.from_message(providers.consensus("strict", pruning, trees))[0].leaves) == 4
