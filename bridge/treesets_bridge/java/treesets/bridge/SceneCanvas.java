package treesets.bridge;

import java.awt.Canvas;
import java.awt.Color;
import java.awt.Cursor;
import java.awt.Graphics;
import java.awt.Graphics2D;
import java.awt.GraphicsConfiguration;
import java.awt.event.ComponentAdapter;
import java.awt.event.ComponentEvent;
import java.awt.event.KeyAdapter;
import java.awt.event.KeyEvent;
import java.awt.event.MouseAdapter;
import java.awt.event.MouseEvent;
import java.awt.event.MouseWheelEvent;
import java.awt.geom.AffineTransform;
import java.awt.image.BufferedImage;
import java.util.Map;
import java.util.function.Consumer;
import javax.swing.SwingUtilities;

/** Shows the last scene that it was given, and passes on mouse and keys. It never waits. */
public final class SceneCanvas extends Canvas {
    private static final long serialVersionUID = 1;
    private static final Map<Integer, String> KEYS = Map.of(
            KeyEvent.VK_ESCAPE, "escape", KeyEvent.VK_LEFT, "left", KeyEvent.VK_RIGHT, "right",
            KeyEvent.VK_UP, "up", KeyEvent.VK_DOWN, "down");
    private static final Map<String, Integer> CURSORS = Map.of(
            "cross", Cursor.CROSSHAIR_CURSOR, "hand", Cursor.HAND_CURSOR,
            "move", Cursor.MOVE_CURSOR, "divider", Cursor.E_RESIZE_CURSOR);

    private final transient Consumer<Message> events;
    private final transient Object swapping = new Object();
    private transient BufferedImage shown;
    private transient BufferedImage spare;
    private double shownScale = 1;

    SceneCanvas(Consumer<Message> events) {
        this.events = events;
        setBackground(Color.WHITE);
        MouseAdapter mouse = new MouseAdapter() {
            @Override
            public void mousePressed(MouseEvent e) {
                requestFocusInWindow();
                events.accept(event("press", e));
            }

            @Override
            public void mouseDragged(MouseEvent e) {
                events.accept(event("drag", e));
            }

            @Override
            public void mouseReleased(MouseEvent e) {
                events.accept(event("release", e));
            }

            @Override
            public void mouseMoved(MouseEvent e) {
                events.accept(event("move", e));
            }

            @Override
            public void mouseExited(MouseEvent e) {
                events.accept(event("leave", e));
            }

            @Override
            public void mouseWheelMoved(MouseWheelEvent e) {
                events.accept(event("wheel", e).with("amount", e.getPreciseWheelRotation()));
            }
        };
        addMouseListener(mouse);
        addMouseMotionListener(mouse);
        addMouseWheelListener(mouse);
        addKeyListener(new KeyAdapter() {
            @Override
            public void keyPressed(KeyEvent e) {
                if (!e.isControlDown() && !e.isMetaDown()) {
                    String key = KEYS.getOrDefault(e.getKeyCode(), String.valueOf(e.getKeyChar()));
                    events.accept(Message.of("type", "key").with("key", key));
                }
            }
        });
        addComponentListener(new ComponentAdapter() {
            @Override
            public void componentResized(ComponentEvent e) {
                announceSize();
            }
        });
    }

    private static Message event(String type, MouseEvent e) {
        return Message.of("type", type).with("x", e.getX()).with("y", e.getY())
                .with("shift", e.isShiftDown()).with("clicks", e.getClickCount())
                .with("secondary", !SwingUtilities.isLeftMouseButton(e) || e.isAltDown());
    }

    void announceSize() {
        if (getWidth() > 0 && getHeight() > 0) {
            events.accept(Message.of("type", "resize").with("x", getWidth()).with("y", getHeight())
                    .with("amount", scale()));
        }
    }

    private double scale() {
        GraphicsConfiguration screen = getGraphicsConfiguration();
        return screen == null ? 1 : screen.getDefaultTransform().getScaleX();
    }

    /** Paints on the calling thread, which is never the AWT thread, and then swaps images. */
    void show(Message scene, String cursor, ScenePainter painter) {
        double scale = scale();
        BufferedImage painted = painter.paint(scene, scale, spare);
        synchronized (swapping) {
            spare = shown;
            shown = painted;
            shownScale = scale;
        }
        int type = CURSORS.getOrDefault(cursor, Cursor.DEFAULT_CURSOR);
        if (getCursor().getType() != type) {
            SwingUtilities.invokeLater(() -> setCursor(Cursor.getPredefinedCursor(type)));
        }
        repaint();
    }

    /** A host may hold on to a closed window, and should not hold its pixels too. */
    void release() {
        synchronized (swapping) {
            shown = null;
            spare = null;
        }
    }

    @Override
    public void update(Graphics g) {
        paint(g); // without clearing first, which would flicker
    }

    @Override
    public void paint(Graphics g) {
        synchronized (swapping) {
            if (shown == null) {
                return;
            }
            ((Graphics2D) g).drawImage(
                    shown, AffineTransform.getScaleInstance(1 / shownScale, 1 / shownScale), null);
            if (shownScale != scale()) {
                announceSize(); // the window has moved to a screen of another sharpness
            }
        }
    }
}
