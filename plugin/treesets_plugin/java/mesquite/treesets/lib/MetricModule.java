package mesquite.treesets.lib;

import mesquite.lib.CommandChecker;
import mesquite.lib.MesquiteFile;
import mesquite.lib.MesquiteNumber;
import mesquite.lib.MesquiteString;
import mesquite.lib.Snapshot;
import mesquite.lib.duties.DistanceBetween2Trees;
import mesquite.lib.tree.Tree;
import treesets.bridge.HostException;
import treesets.bridge.Message;

/** A metric. The installer writes a subclass for each in the manifest. */
public abstract class MetricModule extends DistanceBetween2Trees {
    private ProviderCalls provider;

    protected abstract String providerId();

    @Override
    public boolean startJob(String arguments, Object condition, boolean hiredByName) {
        provider = new ProviderCalls(this, "metric", providerId());
        return provider.start();
    }

    @Override
    public void initialize(Tree one, Tree other) {}

    @Override
    public void calculateNumber(Tree one, Tree other, MesquiteNumber result, MesquiteString resultString) {
        if (result == null) {
            return;
        }
        clearResultAndLastResult(result);
        if (one == null || other == null) {
            return;
        }
        String outcome;
        try {
            Message pair = Message.of("trees", TreeColumns.of("the comparison", one, other));
            double value = provider.call("distance", pair).number("value");
            if (value == (int) value) {
                result.setValue((int) value);
            } else {
                result.setValue(value);
            }
            outcome = result.toString();
        } catch (HostException failure) {
            Alerts.showFirst(this, failure);
            outcome = failure.getMessage();
        }
        if (resultString != null) {
            resultString.setValue(getName() + ": " + outcome);
        }
        saveLastResult(result);
        saveLastResultString(resultString);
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
