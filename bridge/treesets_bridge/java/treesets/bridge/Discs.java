package treesets.bridge;

import static treesets.bridge.ScenePainter.at;

/** Blends smooth discs straight into pixels. Java2D builds a path for each, which is too slow. */
final class Discs {
    private Discs() {}

    static void paint(Message item, int[] pixels, int width, int height, float scale) {
        float[] clip = item.has("clip") ? item.floats("clip") : new float[] {0, 0, width, height};
        int left = Math.max(0, Math.round(clip[0] * scale));
        int top = Math.max(0, Math.round(clip[1] * scale));
        int right = Math.min(width, Math.round((clip[0] + clip[2]) * scale));
        int bottom = Math.min(height, Math.round((clip[1] + clip[3]) * scale));
        float[] xy = item.floats("xy");
        float[] radii = item.floats("radii");
        int[] colours = item.ints("colours");
        int[] rims = item.ints("rim");
        float halfRim = item.floats("rim_width")[0] * scale / 2;
        for (int i = 0; i < xy.length / 2; i++) {
            float x = xy[2 * i] * scale - 0.5f;
            float y = xy[2 * i + 1] * scale - 0.5f;
            float radius = at(radii, i) * scale;
            int colour = at(colours, i);
            int rim = at(rims, i);
            float reach = radius + halfRim + 0.5f;
            int firstColumn = Math.max(left, (int) Math.ceil(x - reach));
            int lastColumn = Math.min(right - 1, (int) Math.floor(x + reach));
            int lastRow = Math.min(bottom - 1, (int) Math.floor(y + reach));
            for (int row = Math.max(top, (int) Math.ceil(y - reach)); row <= lastRow; row++) {
                for (int column = firstColumn; column <= lastColumn; column++) {
                    float dx = column - x;
                    float dy = row - y;
                    float inside = radius + 0.5f - (float) Math.sqrt(dx * dx + dy * dy);
                    int pixel = blend(pixels[row * width + column], colour, covered(inside));
                    float onRim = covered(inside + halfRim) - covered(inside - halfRim);
                    pixels[row * width + column] = blend(pixel, rim, onRim);
                }
            }
        }
    }

    private static float covered(float depth) {
        return depth < 0 ? 0 : depth > 1 ? 1 : depth;
    }

    private static int blend(int below, int colour, float coverage) {
        int weight = (int) ((colour >>> 24) * coverage * (256f / 255) + 0.5f);
        int redBlue = (colour & 0xFF00FF) * weight + (below & 0xFF00FF) * (256 - weight);
        int green = (colour & 0xFF00) * weight + (below & 0xFF00) * (256 - weight);
        return (redBlue & 0xFF00FF00 | green & 0xFF0000) >>> 8;
    }
}
