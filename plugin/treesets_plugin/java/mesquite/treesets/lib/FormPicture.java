package mesquite.treesets.lib;

import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import treesets.bridge.Message;

/** A result of tree_forms.py. It never changes, so any thread may paint it. */
final class FormPicture {
    final FormRequest request;
    final Message result;
    /** By node number, and null for a node that has no branch on view. */
    final Path2D[] branches;
    /** By node number: the triangle of a collapsed clade, at its first leaf. */
    final Path2D[] wedges;
    final int root;

    FormPicture(FormRequest request, Message result) {
        this.request = request;
        this.result = result;
        root = request.subject.integer("root");
        branches = new Path2D[request.subject.integer("nodeSpaces")];
        wedges = new Path2D[branches.length];
        int[] owners = result.ints("lineNodes");
        for (int row = 0; row < owners.length; row++) {
            if (branches[owners[row]] == null) {
                branches[owners[row]] = new Path2D.Double();
            }
            Path2D branch = branches[owners[row]];
            Line2D line = line(result.doubles("lines"), row);
            branch.append(line, line.getP1().equals(branch.getCurrentPoint()));
        }
        double[] corners = result.doubles("wedges");
        int at = 0;
        for (int leaf : result.ints("wedgeNodes")) {
            wedges[leaf] = new Path2D.Double();
            wedges[leaf].moveTo(corners[at++], corners[at++]);
            wedges[leaf].lineTo(corners[at++], corners[at++]);
            wedges[leaf].lineTo(corners[at++], corners[at++]);
            wedges[leaf].closePath();
        }
    }

    static Line2D line(double[] rows, int row) {
        return new Line2D.Double(rows[4 * row], rows[4 * row + 1], rows[4 * row + 2], rows[4 * row + 3]);
    }

    static Path2D path(double[] rows) {
        Path2D path = new Path2D.Double();
        for (int row = 0; row < rows.length / 4; row++) {
            path.append(line(rows, row), false);
        }
        return path;
    }

    /** The straight piece of a branch that ends at its node. */
    Line2D stem(int node) {
        return line(result.doubles("stems"), node);
    }

    /** The node whose branch is nearest to a point, or 0 if none is within reach. */
    int nearest(int x, int y, double reach) {
        if (stem(root).getP2().distance(x, y) <= reach) {
            return root;
        }
        for (int leaf : result.ints("wedgeNodes")) {
            if (wedges[leaf].contains(x, y)) {
                return leaf;
            }
        }
        int[] owners = result.ints("lineNodes");
        double[] lines = result.doubles("lines");
        int found = 0;
        for (int row = 0; row < owners.length; row++) {
            double distance = line(lines, row).ptSegDist(x, y);
            if (distance < reach) {
                found = owners[row];
                reach = distance;
            }
        }
        return found;
    }
}
