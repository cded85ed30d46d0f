package mesquite.treesets.lib;

import java.awt.Component;
import java.awt.Rectangle;
import mesquite.lib.CommandChecker;
import mesquite.lib.MesquiteModule;
import mesquite.lib.ui.MesquiteWindow;

/** A Mesquite window that the canvas fills. */
final class ViewWindow extends MesquiteWindow {
    private final Component canvas;
    private boolean sized;

    ViewWindow(MesquiteModule owner, Component canvas) {
        super(owner, true);
        this.canvas = canvas;
        setShowExplanation(false);
        setShowAnnotation(false);
        addToWindow(canvas);
        resetTitle();
    }

    void appear() {
        if (!sized) {
            Rectangle screen = getEffectiveScreenSize();
            setWindowSizeForce(Math.min(1100, screen.width - 150), Math.min(720, screen.height - 170));
            sized = true;
        }
        setVisible(true);
        getParentFrame().showFrontWindow(); // which Mesquite leaves undone while a script runs
        windowResized();
    }

    @Override
    public Object doCommand(String command, String arguments, CommandChecker checker) {
        sized |= "setSize".equalsIgnoreCase(command) || "popOut".equalsIgnoreCase(command);
        return super.doCommand(command, arguments, checker);
    }

    @Override
    public void resetTitle() {
        if (ownerModule != null) {
            setTitle(ownerModule.getName());
        }
    }

    @Override
    public void windowResized() {
        super.windowResized();
        if (canvas != null) { // Mesquite calls this from its constructor too
            canvas.setBounds(0, 0, getWidth(), getHeight());
        }
    }
}
