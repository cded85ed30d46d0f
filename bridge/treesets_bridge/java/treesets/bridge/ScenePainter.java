package treesets.bridge;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.FontFormatException;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.AffineTransform;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.awt.image.DataBufferInt;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Paints the items of scene.py into an image. An array of one value serves a whole item. */
public final class ScenePainter {
    private static final Map<String, Font> FACES = new ConcurrentHashMap<>();
    private static final float[] DASHES = {4, 3};

    private final List<String> fontFiles;

    /** Takes the regular, bold, italic and bold italic faces with which Python measures text. */
    public ScenePainter(List<String> fontFiles) {
        this.fontFiles = fontFiles;
    }

    /** Paints at `scale` pixels to the point, into `spare` if that has the right size. */
    public BufferedImage paint(Message scene, double scale, BufferedImage spare) {
        int width = Math.max(1, (int) Math.ceil(scene.number("width") * scale));
        int height = Math.max(1, (int) Math.ceil(scene.number("height") * scale));
        BufferedImage image = spare;
        if (image == null || image.getWidth() != width || image.getHeight() != height) {
            image = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
        }
        Arrays.fill(pixels(image), 0xFFFFFF);
        for (Message item : scene.messages("items")) {
            Graphics2D g = image.createGraphics();
            g.setRenderingHints(Map.of(
                    RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON,
                    RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON,
                    RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON,
                    RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE));
            g.scale(scale, scale);
            if (item.has("clip")) {
                g.clip(box(item.floats("clip"), 0));
            }
            paintItem(item, g, image, scale);
            g.dispose();
        }
        return image;
    }

    private void paintItem(Message item, Graphics2D g, BufferedImage image, double scale) {
        switch (item.text("type")) {
            case "Points":
                Discs.paint(item, pixels(image), image.getWidth(), image.getHeight(), (float) scale);
                break;
            case "Segments":
                segments(item, g);
                break;
            case "Outline":
                outline(item, g);
                break;
            case "Rectangles":
                rectangles(item, g);
                break;
            case "Labels":
                labels(item, g);
                break;
            case "Raster":
                raster(item, g);
                break;
            default:
                throw new IllegalArgumentException("unknown scene item " + item.text("type"));
        }
    }

    static int[] pixels(BufferedImage image) {
        return ((DataBufferInt) image.getRaster().getDataBuffer()).getData();
    }

    static float at(float[] each, int index) {
        return each[each.length == 1 ? 0 : index];
    }

    static int at(int[] each, int index) {
        return each[each.length == 1 ? 0 : index];
    }

    private static Color colour(Message item, String field, int index) {
        return new Color(at(item.ints(field), index), true);
    }

    private static Rectangle2D box(float[] boxes, int first) {
        return new Rectangle2D.Float(boxes[first], boxes[first + 1], boxes[first + 2], boxes[first + 3]);
    }

    private static BasicStroke stroke(float width, boolean dashed) {
        int cap = dashed ? BasicStroke.CAP_BUTT : BasicStroke.CAP_ROUND;
        return new BasicStroke(width, cap, BasicStroke.JOIN_ROUND, 1, dashed ? DASHES : null, 0);
    }

    private static void segments(Message item, Graphics2D g) {
        float[] ends = item.floats("ends");
        for (int i = 0; i < ends.length / 4; i++) {
            g.setColor(colour(item, "colours", i));
            g.setStroke(stroke(at(item.floats("widths"), i), item.flag("dashed")));
            g.draw(new Line2D.Float(ends[4 * i], ends[4 * i + 1], ends[4 * i + 2], ends[4 * i + 3]));
        }
    }

    private static void outline(Message item, Graphics2D g) {
        float[] xy = item.floats("xy");
        if (xy.length == 0) {
            return;
        }
        Path2D path = new Path2D.Float();
        path.moveTo(xy[0], xy[1]);
        for (int i = 2; i < xy.length; i += 2) {
            path.lineTo(xy[i], xy[i + 1]);
        }
        if (colour(item, "fill", 0).getAlpha() > 0) {
            path.closePath();
            g.setColor(colour(item, "fill", 0));
            g.fill(path);
        }
        if (colour(item, "colour", 0).getAlpha() > 0) {
            g.setColor(colour(item, "colour", 0));
            g.setStroke(stroke(item.floats("width")[0], item.flag("dashed")));
            g.draw(path);
        }
    }

    private static void rectangles(Message item, Graphics2D g) {
        // Smoothing would leave pale seams between neighbours.
        g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_OFF);
        float[] boxes = item.floats("boxes");
        for (int i = 0; i < boxes.length / 4; i++) {
            g.setColor(colour(item, "colours", i));
            g.fill(box(boxes, 4 * i));
        }
    }

    private void labels(Message item, Graphics2D g) {
        int style = (item.flag("bold") ? Font.BOLD : 0) | (item.flag("italic") ? Font.ITALIC : 0);
        float size = item.floats("size")[0];
        Font face = FACES.computeIfAbsent(fontFiles.get(style), ScenePainter::load).deriveFont(size);
        // Only Java's own font names fall back on other fonts for other scripts.
        Font anyScript = new Font(Font.SANS_SERIF, style, 1).deriveFont(size);
        AffineTransform upright = g.getTransform();
        float[] xy = item.floats("xy");
        List<String> texts = item.texts("texts");
        for (int i = 0; i < texts.size(); i++) {
            String text = texts.get(i);
            g.setFont(face.canDisplayUpTo(text) < 0 ? face : anyScript);
            g.setColor(colour(item, "colours", i));
            g.setTransform(upright);
            float align = at(item.floats("align"), i);
            float width = align == 0 ? 0 : (float) g.getFontMetrics().getStringBounds(text, g).getWidth();
            g.translate(xy[2 * i], xy[2 * i + 1]);
            g.rotate(Math.toRadians(at(item.floats("angles"), i)));
            g.drawString(text, -align * width, 0.35f * size);
        }
    }

    private static Font load(String file) {
        try {
            return Font.createFont(Font.TRUETYPE_FONT, new File(file));
        } catch (FontFormatException | IOException unreadable) {
            return new Font(Font.SANS_SERIF, Font.PLAIN, 1);
        }
    }

    private static void raster(Message item, Graphics2D g) {
        int[] colours = item.ints("pixels");
        if (colours.length == 0) {
            return;
        }
        int columns = item.integer("columns");
        int rows = colours.length / columns;
        BufferedImage image = new BufferedImage(columns, rows, BufferedImage.TYPE_INT_ARGB);
        System.arraycopy(colours, 0, pixels(image), 0, colours.length);
        float[] box = item.floats("box");
        g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_OFF);
        g.drawImage(image, new AffineTransform(box[2] / columns, 0, 0, box[3] / rows, box[0], box[1]), null);
    }
}
