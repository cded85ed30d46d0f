package mesquite.treesets.TreesetsHeatmap;

import mesquite.treesets.lib.TreeViewModule;

public class TreesetsHeatmap extends TreeViewModule {
    @Override
    protected String kind() {
        return "heatmap";
    }

    @Override
    public String getName() {
        return "Tree Set Heatmap";
    }

    @Override
    public String getExplanation() {
        return "Shows the distance between every two trees of a set as colour, with clustering and reordering.";
    }
}
