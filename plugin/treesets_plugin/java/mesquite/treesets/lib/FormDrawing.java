package mesquite.treesets.lib;

import java.awt.Color;
import java.awt.EventQueue;
import java.awt.Graphics;
import java.awt.Graphics2D;
import java.awt.geom.Line2D;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import mesquite.lib.MainThread;
import mesquite.lib.MesquiteDouble;
import mesquite.lib.MesquiteNumber;
import mesquite.lib.tree.MesquiteTree;
import mesquite.lib.tree.Tree;
import mesquite.lib.tree.TreeDisplay;
import mesquite.lib.tree.TreeDrawing;
import mesquite.lib.ui.ColorDistribution;
import mesquite.lib.ui.ColorEvent;
import mesquite.lib.ui.ColorEventVector;
import mesquite.lib.ui.MesquiteWindow;

/** A tree in one of Mesquite's displays. It paints the last picture, and asks for the next. */
public final class FormDrawing extends TreeDrawing {
    private static final int TRACED_WIDTH = 7;
    /** The radius of the disc that shows a taxon's own state, in line widths. */
    private static final double TIP_DISC = 0.75;
    /** So long does an edit wait for its picture, which saves painting the old one again. */
    private static final int PATIENCE_MILLISECONDS = 200;
    private static final double OFF_THE_PAGE = -5000;
    private static final Color HIGHLIGHT = new Color(255, 190, 0, 150);

    private final LayoutModule module;
    private final FormUpdates updates;
    private final AtomicBoolean isPutOff = new AtomicBoolean();
    /** What is being painted, or null while the last picture is of another tree. */
    private volatile FormPicture painted;
    private volatile Thread painter;

    FormDrawing(LayoutModule module, TreeDisplay display, int numTaxa) {
        super(display, MesquiteTree.standardNumNodeSpaces(numTaxa));
        this.module = module;
        updates = new FormUpdates(module, this::arrived);
        namesFollowLines = true;
        display.setOrientation(TreeDisplay.UNROOTED);
        display.setMinimumTaxonNameDistanceFromTip(0, 0);
        display.collapsedCladeNameAtLeftmostAncestor = true;
        module.resizeLater(); // the drawing area may have been stretched for the last form
    }

    /** Whether the window shows the picture that it asked for, or has been told why it cannot. */
    public boolean isSettled() {
        return !isPutOff.get() && !updates.isBusy()
                && (updates.failure() != null || painted != null && painted == updates.current());
    }

    private void arrived(FormPicture picture) {
        TreeDisplay display = treeDisplay;
        if (display == null || display.getTreeDrawing() != this) {
            return;
        }
        // For a tree that runs to the right, the window makes a row for every name.
        boolean inRows = picture != null && picture.result.flag("inRows");
        if (picture != null && inRows != display.isRight() && display.getAllowReorientation()) {
            display.setOrientation(inRows ? TreeDisplay.RIGHT : TreeDisplay.UNROOTED);
            module.resizeLater();
        }
        EventQueue.invokeLater(() -> {
            display.pleaseUpdate(false);
            MesquiteWindow window = MesquiteWindow.windowOfItem(display);
            if (window != null && window.getPalette() != null && module.getDrawings().size() == 1) {
                Arrays.stream(window.getPalette().getComponents()).forEach(java.awt.Component::repaint);
            }
        });
    }

    /**
     * Asks for the picture of the tree as it now is, and returns whether that is a new one. While a
     * command runs, the AWT thread could find the tree half edited, so then it asks afterwards.
     */
    private boolean refresh(Tree tree) {
        TreeDisplay display = treeDisplay;
        if (display == null || module.isDoomed() || !MesquiteTree.OK(tree) || !tree.nodeExists(tree.getRoot())
                || display.getFieldWidth() <= 0 || display.getFieldHeight() <= 0) {
            return false;
        }
        boolean onlooker = EventQueue.isDispatchThread() && !display.getPrintingInProcess();
        long version = tree.getVersionNumber();
        if (!onlooker || MainThread.getCurrentlyExecuting() == null) {
            int root = tree.nodeInTree(getDrawnRoot()) ? getDrawnRoot() : tree.getRoot();
            FormRequest request = new FormRequest(module, display, tree, root, tipRadius());
            if (!onlooker || MainThread.getCurrentlyExecuting() == null && version == tree.getVersionNumber()) {
                return updates.ask(request);
            }
        }
        if (!isPutOff.getAndSet(true)) {
            module.later(() -> {
                isPutOff.set(false);
                refresh(display.getTree());
            });
        }
        return false;
    }

    private double tipRadius() {
        return fullWidth() * (super.terminalBoxesRequested() ? TIP_DISC : 0.5);
    }

    @Override
    public void recalculatePositions(Tree tree) {
        boolean isNew = refresh(tree);
        if (FormRequest.isScripted()) {
            updates.finish();
        } else if (isNew && !EventQueue.isDispatchThread() && module.getDrawings().size() == 1) {
            updates.await(PATIENCE_MILLISECONDS);
        }
        if (painter == null && tree != null) {
            publish(tree, updates.current());
        }
    }

    /** Fills the arrays in which Mesquite's other modules look for the nodes. */
    private void publish(Tree tree, FormPicture picture) {
        resetNumNodes(tree.getNumNodeSpaces());
        for (int node = 0; picture != null && node < Math.min(numNodes, picture.branches.length); node++) {
            Line2D stem = picture.stem(node);
            setLine(node, stem);
            x[node] = stem.getX2();
            y[node] = stem.getY2();
        }
    }

    private void setLine(int node, Line2D line) {
        lineBaseX[node] = line.getX1();
        lineBaseY[node] = line.getY1();
        lineTipX[node] = line.getX2();
        lineTipY[node] = line.getY2();
    }

    /**
     * Mesquite writes each name on from the end of its leaf's line, in the user's font and colours,
     * and asks this just before. So for that moment the lines become those that the names were given.
     */
    @Override
    public boolean terminalBoxesRequested() {
        if (painter == Thread.currentThread()) {
            FormPicture picture = painted;
            Line2D away = new Line2D.Double(OFF_THE_PAGE + 1, OFF_THE_PAGE, OFF_THE_PAGE, OFF_THE_PAGE);
            for (int node = 0; node < numNodes; node++) {
                Line2D name = has(picture, node) ? FormPicture.line(picture.result.doubles("names"), node) : away;
                setLine(node, Double.isNaN(name.getX1()) ? away : name);
            }
            for (int taxon = 0; namePolys != null && taxon < namePolys.length; taxon++) {
                namePolys[taxon].reset();
                namePolys[taxon].setB(0, 0, 1, 1); // without a size, a selected name is not shaded
            }
        }
        return super.terminalBoxesRequested();
    }

    /** A magnified clade has a root, even if its tree has none. */
    private static boolean hasRoot(Tree tree, FormPicture picture) {
        return tree.getRooted() || picture.root != tree.getRoot();
    }

    private static boolean has(FormPicture picture, int node) {
        return picture != null && node > 0 && node < picture.branches.length;
    }

    @Override
    public void drawTree(Tree tree, int drawnRoot, Graphics g) {
        TreeDisplay display = treeDisplay;
        if (display == null) {
            return;
        }
        boolean printing = display.getPrintingInProcess();
        refresh(tree);
        if (printing) {
            updates.finish();
        }
        FormPicture last = updates.picture();
        painted = last != null && last.request.sameTree(updates.wanted()) ? last : null;
        painter = Thread.currentThread();
        double tipRadius = tipRadius();
        publish(tree, painted);
        EventQueue.invokeLater(() -> {
            if (!display.getPrintingInProcess()) {
                painter = null;
                publish(tree, updates.current());
                if (tipRadius() != tipRadius) {
                    display.repaint(); // a trace asks for wide branches only as it is first painted
                }
            }
        });
        if (last != null) {
            paint(display, tree, last, g);
        }
        if (!printing || updates.failure() != null) {
            remark(display, g);
        }
    }

    private void paint(TreeDisplay display, Tree tree, FormPicture picture, Graphics g) {
        boolean current = picture == painted;
        double width = lineWidth(picture);
        try (FormPainter brush = new FormPainter(g, picture)) {
            for (int node = 1; node < picture.branches.length; node++) {
                if (picture.branches[node] != null) {
                    brush.plain(node, width, current ? display.getBranchColor(node) : Color.lightGray);
                }
            }
            if (current) {
                if (hasRoot(tree, picture)) {
                    brush.branch(picture.root, width, display.getBranchColor(picture.root));
                } else if (!display.getPrintingInProcess()) {
                    // An unrooted tree is held by a root too, and the tools take its clades from there.
                    brush.ring(picture.root, width / 2 + 4, Color.gray);
                }
                brush.furniture(display.branchColor);
            }
        }
    }

    /** A line in the corner of the view about what the picture lacks. */
    private void remark(TreeDisplay display, Graphics g) {
        String failure = updates.failure();
        int unnamed = painted == null ? 0 : painted.result.integer("unnamed");
        String words = failure != null ? failure : painted == null ? "Laying out the tree..."
                : unnamed == 0 ? "" : "No room for " + unnamed + (unnamed == 1 ? " name" : " names");
        Graphics corner = g.create();
        corner.setFont(TreeDisplay.defaultTreeFont.deriveFont(10f));
        corner.setColor(failure != null ? Color.red.darker() : Color.gray);
        corner.drawString(words, Math.max(-display.getX(), 0) + 4, Math.max(-display.getY(), 0) + 11);
        corner.dispose();
    }

    private double fullWidth() {
        TreeDisplay display = treeDisplay;
        return display != null && display.getTraceMode() ? Math.max(module.lineWidth, TRACED_WIDTH) : module.lineWidth;
    }

    private double lineWidth(FormPicture picture) {
        return fullWidth() * (picture == null ? 1 : picture.result.number("thinning"));
    }

    /** A wide branch keeps an outline, without which a white state could not be seen. */
    private double fillWidth(FormPicture picture) {
        double width = lineWidth(picture);
        return fullWidth() < 4 ? width : Math.max(width - 2, 0.7 * width);
    }

    @Override
    public int getEdgeWidth() {
        return (int) Math.ceil(lineWidth(painted));
    }

    /** Gives a brush to some work on a node, if its branch is on view. */
    private void on(Tree tree, int node, Graphics g, BiConsumer<FormPainter, FormPicture> work) {
        FormPicture picture = painted;
        if (has(picture, node) && (picture.branches[node] != null || node == picture.root && hasRoot(tree, picture))) {
            try (FormPainter brush = new FormPainter(g, picture)) {
                work.accept(brush, picture);
            }
        }
    }

    @Override
    public void fillBranch(Tree tree, int node, Graphics g) {
        on(tree, node, g, (brush, picture) -> brush.branch(node, fillWidth(picture), ((Graphics2D) g).getPaint()));
    }

    @Override
    public void highlightBranch(Tree tree, int node, Graphics g) {
        Graphics whole = g.create();
        whole.setClip(null); // the graphics of a mouse event cover only a patch of the display
        on(tree, node, whole, (brush, picture) -> brush.branch(node, lineWidth(picture) + 5, HIGHLIGHT));
        whole.dispose();
    }

    @Override
    public void unhighlightBranch(Tree tree, int node, Graphics g) {
        treeDisplay.repaint();
    }

    @Override
    public void fillBranchWithColors(Tree tree, int node, ColorDistribution states, Graphics g) {
        if (states != null && states.anyColors()) {
            on(tree, node, g, (brush, picture) ->
                    brush.striped(node, fillWidth(picture), FormPainter.colours(tree, node, states), FormPainter.shares(states)));
        }
    }

    @Override
    public void fillBranchWithColorSequence(Tree tree, int node, ColorEventVector events, Graphics g) {
        Color[] colours = new Color[events.size()];
        double[] shares = new double[colours.length];
        double end = 1;
        for (int index = colours.length - 1; index >= 0; index--) {
            ColorEvent event = (ColorEvent) events.elementAt(index);
            double start = index == 0 ? 0 : event.getPosition();
            colours[index] = event.getColor();
            shares[index] = end - start;
            end = start;
        }
        if (colours.length > 0) {
            on(tree, node, g, (brush, picture) -> {
                Line2D stem = picture.stem(node);
                brush.branch(node, fillWidth(picture), colours[0]);
                brush.bands(stem, stem.getP1().distance(stem.getP2()), fillWidth(picture), colours, shares);
            });
        }
    }

    @Override
    public void fillTerminalBoxWithColors(Tree tree, int node, ColorDistribution states, Graphics g) {
        on(tree, node, g, (brush, picture) -> {
            double radius = TIP_DISC * lineWidth(picture);
            double[] equal = new double[states.getNumColors()];
            Arrays.fill(equal, 1.0 / equal.length);
            brush.pie(node, radius, FormPainter.colours(tree, node, states), equal);
            brush.ring(node, radius, treeDisplay.getBranchColor(node));
        });
    }

    @Override
    public boolean isInTerminalBox(Tree tree, int node, int atX, int atY) {
        return super.terminalBoxesRequested() && Math.hypot(atX - x[node], atY - y[node]) <= TIP_DISC * lineWidth(painted);
    }

    @Override
    public int findBranch(Tree tree, int drawnRoot, int atX, int atY, MesquiteDouble fraction) {
        FormPicture picture = painted;
        if (picture == null || !picture.request.sameTree(updates.wanted())) {
            return 0;
        }
        int node = picture.nearest(atX, atY, lineWidth(picture) / 2 + 4);
        if (node > 0 && fraction != null) {
            Line2D stem = picture.stem(node);
            double left = stem.getP2().distance(atX, atY) / Math.max(stem.getP1().distance(stem.getP2()), 1);
            fraction.setValue(inNode(node, atX, atY) ? ATNODE : Math.max(1 - left, EDGESTART));
        }
        return node > 0 && picture.wedges[node] != null ? tree.deepestCollapsedAncestor(node) : node;
    }

    @Override
    public void getMiddleOfBranch(Tree tree, int node, MesquiteNumber atX, MesquiteNumber atY, MesquiteDouble angle) {
        super.getMiddleOfBranch(tree, node, atX, atY, angle);
        FormPicture picture = painted;
        if (has(picture, node) && atX != null && atY != null) {
            Line2D stem = picture.stem(node);
            atX.setValue((stem.getX1() + stem.getX2()) / 2);
            atY.setValue((stem.getY1() + stem.getY2()) / 2);
            angle.setValue(Math.atan2(stem.getY2() - stem.getY1(), stem.getX2() - stem.getX1()));
        }
    }

    @Override
    public void dispose() {
        module.getDrawings().remove(this);
        super.dispose();
    }
}
