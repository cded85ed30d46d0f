package mesquite.treesets.TreesetsMap;

import mesquite.treesets.lib.TreeViewModule;

public class TreesetsMap extends TreeViewModule {
    @Override
    protected String kind() {
        return "map";
    }

    @Override
    public String getName() {
        return "Tree Set Map";
    }

    @Override
    public String getExplanation() {
        return "Maps a set of trees by their distances, and shows the consensus of any part of the map.";
    }
}
