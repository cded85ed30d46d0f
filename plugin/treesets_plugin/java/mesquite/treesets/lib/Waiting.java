package mesquite.treesets.lib;

import java.awt.EventQueue;
import mesquite.lib.MesquiteModule;
import mesquite.lib.ui.ProgressIndicator;
import treesets.bridge.Progress;

/** Mesquite's progress window, with its Stop button, for work that turns out to be long. */
public final class Waiting implements Progress, AutoCloseable {
    private static final int STEPS = 1000;

    private final MesquiteModule module;
    private long nextUpdate = System.currentTimeMillis() + 1000;
    private ProgressIndicator indicator;

    public Waiting(MesquiteModule module) {
        this.module = module;
    }

    @Override
    public boolean report(String task, double share) {
        if (System.currentTimeMillis() < nextUpdate || EventQueue.isDispatchThread()) {
            return true;
        }
        nextUpdate = System.currentTimeMillis() + 100;
        if (indicator == null) {
            indicator = new ProgressIndicator(module.getProject(), module.getName(), STEPS, true);
            indicator.start();
        }
        indicator.setCurrentAndText((long) (Math.max(share, 0) * STEPS), task.isEmpty() ? "Working" : task);
        return !indicator.isAborted() && !module.isDoomed();
    }

    @Override
    public void note(String message) {
        Alerts.note(module, message);
    }

    @Override
    public void close() {
        if (indicator != null) {
            indicator.goAway();
        }
    }
}
