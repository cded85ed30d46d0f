package mesquite.treesets.lib;

import mesquite.lib.CommandChecker;
import mesquite.lib.MesquiteFile;
import mesquite.lib.MesquiteInteger;
import mesquite.lib.Snapshot;
import mesquite.lib.duties.Consenser;
import mesquite.lib.tree.Tree;
import mesquite.lib.tree.Trees;
import treesets.bridge.HostException;
import treesets.bridge.Message;

/** A consensus method. The installer writes a subclass for each in the manifest. */
public abstract class ConsensusModule extends Consenser {
    private ProviderCalls provider;

    protected abstract String providerId();

    @Override
    public boolean startJob(String arguments, Object condition, boolean hiredByName) {
        provider = new ProviderCalls(this, "consensus", providerId());
        return provider.start();
    }

    @Override
    public Tree consense(Trees trees) {
        try {
            // A source without an end, such as a simulation, has no number of trees to give.
            if (!MesquiteInteger.isCombinable(trees.size())) {
                throw new HostException("This source does not say how many trees it has. Store some of its trees in a block, and take the consensus of that.");
            }
            Message columns = TreeColumns.gather("the tree source", trees.size(), trees::getTree, this);
            return MesquiteTrees.list(provider.call("consensus", Message.of("trees", columns)), trees.getTaxa()).get(0);
        } catch (HostException failure) {
            Alerts.showFirst(this, failure);
            return null;
        }
    }

    @Override
    public Object doCommand(String command, String arguments, CommandChecker checker) {
        boolean handled = provider != null && provider.handle(command, arguments, checker);
        return handled ? null : super.doCommand(command, arguments, checker);
    }

    @Override
    public Snapshot getSnapshot(MesquiteFile file) {
        return provider.snapshot();
    }

    @Override
    public String getParameters() {
        return provider == null ? "" : provider.describe();
    }
}
