package mesquite.treesets.lib;

import java.awt.Dimension;
import java.util.Vector;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import mesquite.lib.CommandChecker;
import mesquite.lib.MesquiteCommand;
import mesquite.lib.MesquiteFile;
import mesquite.lib.MesquiteInteger;
import mesquite.lib.MesquiteThread;
import mesquite.lib.Snapshot;
import mesquite.lib.duties.DrawTree;
import mesquite.lib.tree.TreeDisplay;
import mesquite.lib.tree.TreeDrawing;
import mesquite.lib.ui.MesquiteWindow;

/** A layout, as a tree form. The installer writes a subclass for each in the manifest. */
public abstract class LayoutModule extends DrawTree {
    private static final int WIDEST_LINE = 24;
    private static final int SCROLL_BAR = 16;
    private static final int LARGEST_SIDE = 32000; // a little under the most that a window can have

    private final Vector<FormDrawing> drawings = new Vector<>();
    private final AtomicReference<String> complainedOf = new AtomicReference<>();
    private final AtomicBoolean isResizing = new AtomicBoolean();
    /** One thread, which ends when it is idle. */
    final Executor worker = new ThreadPoolExecutor(0, 1, 5, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), work -> {
        Thread thread = new Thread(work, "treesets-layout");
        thread.setDaemon(true);
        return thread;
    });
    ProviderCalls provider;
    volatile int lineWidth = 2;
    /** Counts the times that a fresh layout was asked for. */
    volatile int round;

    protected abstract String providerId();

    @Override
    public boolean startJob(String arguments, Object condition, boolean hiredByName) {
        addMenuItem("Lay Out Afresh", makeCommand("layOutAfresh", this));
        addMenuItem("Line Width...", makeCommand("setEdgeWidth", this));
        provider = new ProviderCalls(this, "layout", providerId());
        return provider.start();
    }

    @Override
    public TreeDrawing createTreeDrawing(TreeDisplay display, int numTaxa) {
        FormDrawing drawing = new FormDrawing(this, display, numTaxa);
        drawings.add(drawing);
        return drawing;
    }

    @Override
    public Vector<FormDrawing> getDrawings() {
        return drawings;
    }

    @Override
    public boolean allowsReorientation() {
        return false;
    }

    /**
     * Left to itself, the window gives a round tree 8 pixels a side for each taxon, and shows the
     * empty corner of that. This keeps the whole tree in view until the zoom tool is used.
     */
    @Override
    public Dimension getPreferredSize() {
        MesquiteWindow window = containerOfModule();
        TreeDisplay display = drawings.size() == 1 ? drawings.get(0).treeDisplay : null;
        if (window == null || display == null || display.isRight()) {
            return null;
        }
        int width = window.getWidth() - SCROLL_BAR;
        int height = window.getHeight() - 2 * SCROLL_BAR;
        double zoom = Math.pow(2, Math.max(zoomSteps(window), 0));
        if (zoom == 1 && 14 * (display.getNumTaxa() + 1) < width + height) {
            return null;
        }
        zoom = Math.min(zoom, (double) LARGEST_SIDE / Math.max(width, height));
        return new Dimension((int) (zoom * width), (int) (zoom * height));
    }

    private static int zoomSteps(MesquiteWindow window) {
        try {
            var steps = window.getClass().getDeclaredField("scale"); // it has no getter
            steps.setAccessible(true);
            return steps.getInt(window);
        } catch (ReflectiveOperationException | RuntimeException absent) {
            return 0;
        }
    }

    /** Tells of a failure once for each choice of options, however many trees and window sizes meet it. */
    void complain(String failure, boolean scripted) {
        String attempt = round + getParameters();
        if (attempt.equals(complainedOf.getAndSet(attempt)) || isDoomed()) {
            return;
        }
        if (scripted) {
            Alerts.log(this, failure);
        } else {
            later(() -> Alerts.show(this, failure));
        }
    }

    /** Has the window work out its drawing area again, once for all of its displays. */
    void resizeLater() {
        if (!isResizing.getAndSet(true)) {
            later(() -> {
                isResizing.set(false);
                MesquiteWindow window = containerOfModule();
                if (window != null) {
                    window.windowResized();
                }
            });
        }
    }

    /** Does something in turn with Mesquite's commands. */
    void later(Runnable work) {
        MesquiteCommand command = new MesquiteCommand("treesets", (name, arguments, checker) -> {
            if (!isDoomed()) {
                work.run();
            }
            return null;
        });
        command.setSuppressLogging(true);
        command.doItMainThread(null, null, false, false);
    }

    @Override
    public Object doCommand(String command, String arguments, CommandChecker checker) {
        if (checker.compare(getClass(), "Forgets the present positions", null, command, "layOutAfresh")) {
            round++;
        } else if (checker.compare(getClass(), "Sets the width of branches", "[pixels]", command, "setEdgeWidth")) {
            setLineWidth(arguments);
        } else if (provider == null || !provider.handle(command, arguments, checker)) {
            return super.doCommand(command, arguments, checker);
        }
        for (FormDrawing drawing : drawings.toArray(new FormDrawing[0])) {
            TreeDisplay display = drawing.treeDisplay;
            if (display != null) {
                display.pleaseUpdate(true);
            }
        }
        return null;
    }

    private void setLineWidth(String arguments) {
        int width = MesquiteInteger.fromFirstToken(arguments, new MesquiteInteger(0));
        if (!MesquiteInteger.isCombinable(width) && !MesquiteThread.isScripting()) {
            width = MesquiteInteger.queryInteger(containerOfModule(), "Line Width", "Width in pixels:", lineWidth);
            if (!MesquiteInteger.isCombinable(width)) {
                return;
            }
        }
        if (width >= 1 && width <= WIDEST_LINE) {
            lineWidth = width;
        } else {
            Alerts.show(this, "The line width must be a whole number from 1 to " + WIDEST_LINE + ".");
        }
    }

    @Override
    public Snapshot getSnapshot(MesquiteFile file) {
        Snapshot snapshot = provider.snapshot();
        snapshot.addLine("setEdgeWidth " + lineWidth);
        return snapshot;
    }

    @Override
    public String getParameters() {
        return provider == null ? "" : provider.describe();
    }
}
