package mesquite.treesets.lib;

import java.util.Map;
import java.util.WeakHashMap;
import mesquite.lib.MesquiteModule;
import mesquite.lib.MesquiteThread;
import mesquite.lib.ui.AlertDialog;
import treesets.bridge.HostException;

/** What Mesquite's user is told. script_log.py knows a failure by its first words in the log. */
public final class Alerts {
    private static final long QUIET_MILLISECONDS = 3000;
    private static final Map<MesquiteModule, Long> LAST_FAILURES = new WeakHashMap<>();
    private static final Map<MesquiteModule, String> LAST_NOTES = new WeakHashMap<>();

    private Alerts() {}

    public static void note(MesquiteModule module, String message) {
        synchronized (LAST_NOTES) {
            if (message.equals(LAST_NOTES.put(module, message))) {
                return;
            }
        }
        module.logln("treesets: " + message);
    }

    public static void log(MesquiteModule module, String failure) {
        module.logln("treesets error: " + failure);
    }

    public static void show(MesquiteModule module, String failure) {
        log(module, failure);
        if (!MesquiteThread.isScripting()) {
            AlertDialog.notice(module.containerOfModule(), "treesets", failure);
        }
    }

    public static void show(MesquiteModule module, HostException failure) {
        if (failure.reason != HostException.Reason.CANCELLED) {
            show(module, failure.getMessage());
        }
    }

    /** A chart asks for a value for each of its trees. Its user hears of the first failure only. */
    public static void showFirst(MesquiteModule module, HostException failure) {
        Long last;
        synchronized (LAST_FAILURES) {
            last = LAST_FAILURES.put(module, System.currentTimeMillis());
        }
        if (last == null || System.currentTimeMillis() - last > QUIET_MILLISECONDS) {
            show(module, failure);
            synchronized (LAST_FAILURES) {
                LAST_FAILURES.put(module, System.currentTimeMillis());
            }
        }
    }
}
