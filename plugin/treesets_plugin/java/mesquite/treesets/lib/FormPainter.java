package mesquite.treesets.lib;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics;
import java.awt.Graphics2D;
import java.awt.Paint;
import java.awt.RenderingHints;
import java.awt.Shape;
import java.awt.geom.Arc2D;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.geom.Point2D;
import treesets.bridge.Message;

/** Paints the parts of a picture, and leaves the graphics as it found them. */
final class FormPainter implements AutoCloseable {
    private final Graphics2D g;
    private final FormPicture picture;
    private final java.awt.Stroke stroke;
    private final Paint paint;

    FormPainter(Graphics graphics, FormPicture picture) {
        g = (Graphics2D) graphics;
        this.picture = picture;
        stroke = g.getStroke();
        paint = g.getPaint();
        g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
        g.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    }

    @Override
    public void close() {
        g.setStroke(stroke);
        g.setPaint(paint);
        g.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_DEFAULT);
    }

    private void pen(double width) {
        g.setStroke(new BasicStroke((float) width, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
    }

    private static Shape disc(Point2D centre, double radius) {
        return new Ellipse2D.Double(centre.getX() - radius, centre.getY() - radius, 2 * radius, 2 * radius);
    }

    /** The root has no branch, so a dot stands for it. */
    void branch(int node, double width, Paint colour) {
        g.setPaint(colour);
        pen(width);
        if (node == picture.root) {
            g.fill(disc(picture.stem(node).getP2(), width / 2 + 2.5));
        } else if (picture.wedges[node] != null) {
            g.fill(picture.wedges[node]);
            g.draw(picture.wedges[node]);
        } else if (picture.branches[node] != null) {
            g.draw(picture.branches[node]);
        }
    }

    /** Several colours take turns along the branch, each for its share of the way. */
    void striped(int node, double width, Color[] colours, double[] shares) {
        branch(node, width, colours[0]);
        if (colours.length > 1 && (node == picture.root || picture.wedges[node] != null)) {
            Line2D stem = picture.stem(node);
            Shape clip = g.getClip();
            if (node == picture.root) {
                pie(node, width / 2 + 2.5, colours, shares);
                return;
            }
            g.clip(picture.wedges[node]);
            bands(stem, stem.getP1().distance(stem.getP2()), 100, colours, shares);
            g.setClip(clip);
        } else if (colours.length > 1 && picture.branches[node] != null) {
            Line2D stem = picture.stem(node);
            double length = Math.max(stem.getP1().distance(stem.getP2()), 2);
            bands(picture.branches[node], length / Math.ceil(length / (6 * colours.length)), width, colours, shares);
        }
    }

    /** The colours one after another, over and over, along a line. */
    void bands(Shape line, double period, double width, Color[] colours, double[] shares) {
        double before = 0;
        for (int index = 0; index < colours.length; index++) {
            float dash = (float) (shares[index] * period);
            if (dash > 0) {
                float[] pattern = {dash, (float) Math.max(period - dash, 0.001)};
                float phase = (float) Math.max(period - before, 0);
                g.setStroke(new BasicStroke((float) width, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, pattern, phase));
                g.setPaint(colours[index]);
                g.draw(line);
            }
            before += dash;
        }
    }

    void pie(int node, double radius, Color[] colours, double[] shares) {
        Shape whole = disc(picture.stem(node).getP2(), radius);
        double angle = 90;
        for (int index = 0; index < colours.length; index++) {
            g.setPaint(colours[index]);
            g.fill(new Arc2D.Double(whole.getBounds2D(), angle, 360 * shares[index], Arc2D.PIE));
            angle += 360 * shares[index];
        }
    }

    void ring(int node, double radius, Color colour) {
        g.setPaint(colour);
        pen(Math.min(1, radius / 4));
        g.draw(disc(picture.stem(node).getP2(), radius));
    }

    /** The lines to names that stand away from their leaves, and the scale bar. */
    void furniture(Color colour) {
        pen(0.5);
        g.setPaint(Color.gray);
        g.draw(FormPicture.path(picture.result.doubles("leaders")));
        Message scale = picture.result.message("scale");
        if (scale != null) {
            pen(1);
            g.setPaint(colour);
            g.draw(FormPicture.path(scale.doubles("lines")));
            double[] at = scale.doubles("at");
            g.drawString(scale.text("text"), (float) at[0], (float) (at[1] + 0.35 * g.getFont().getSize()));
        }
    }
}
