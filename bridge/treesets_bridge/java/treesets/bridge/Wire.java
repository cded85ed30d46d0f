package treesets.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** Messages as bytes, in the format that wire.py describes. */
public final class Wire {
    private Wire() {}

    public static byte[] encode(Message message) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        write(message, out);
        return out.toByteArray();
    }

    public static Message decode(byte[] data) {
        return (Message) read(ByteBuffer.wrap(data).order(ByteOrder.LITTLE_ENDIAN));
    }

    private static ByteBuffer tagged(char tag, int bytes) {
        return ByteBuffer.allocate(1 + bytes).order(ByteOrder.LITTLE_ENDIAN).put((byte) tag);
    }

    private static ByteBuffer counted(char tag, int count, int bytesEach) {
        return tagged(tag, 4 + Math.multiplyExact(count, bytesEach)).putInt(count);
    }

    private static void write(Object value, ByteArrayOutputStream out) {
        if (value instanceof Message) {
            var members = ((Message) value).values;
            out.writeBytes(counted('m', members.size(), 0).array());
            members.forEach((name, member) -> {
                write(name, out);
                write(member, out);
            });
        } else if (value instanceof List) {
            out.writeBytes(counted('l', ((List<?>) value).size(), 0).array());
            ((List<?>) value).forEach(member -> write(member, out));
        } else {
            out.writeBytes(plain(value).array());
        }
    }

    private static ByteBuffer plain(Object value) {
        ByteBuffer buffer;
        if (value == null) {
            buffer = tagged('0', 0);
        } else if (value instanceof Boolean) {
            buffer = tagged((Boolean) value ? 'T' : 'F', 0);
        } else if (value instanceof Number) {
            buffer = tagged('n', 8).putDouble(((Number) value).doubleValue());
        } else if (value instanceof int[]) {
            buffer = counted('i', ((int[]) value).length, 4);
            buffer.asIntBuffer().put((int[]) value);
        } else if (value instanceof float[]) {
            buffer = counted('f', ((float[]) value).length, 4);
            buffer.asFloatBuffer().put((float[]) value);
        } else if (value instanceof double[]) {
            buffer = counted('d', ((double[]) value).length, 8);
            buffer.asDoubleBuffer().put((double[]) value);
        } else {
            byte[] text = ((String) value).getBytes(UTF_8);
            buffer = counted('s', text.length, 1).put(text);
        }
        return buffer;
    }

    /** Steps over the next bytes and returns a buffer that starts at them. */
    private static ByteBuffer take(ByteBuffer in, int bytes) {
        ByteBuffer taken = in.slice().order(ByteOrder.LITTLE_ENDIAN);
        in.position(in.position() + bytes);
        return taken;
    }

    private static Object read(ByteBuffer in) {
        byte tag = in.get();
        switch (tag) {
            case '0':
                return null;
            case 'T':
            case 'F':
                return tag == 'T';
            case 'n':
                return in.getDouble();
            case 's':
                byte[] text = new byte[in.getInt()];
                in.get(text);
                return new String(text, UTF_8);
            case 'i':
                int[] ints = new int[in.getInt()];
                take(in, 4 * ints.length).asIntBuffer().get(ints);
                return ints;
            case 'f':
                float[] floats = new float[in.getInt()];
                take(in, 4 * floats.length).asFloatBuffer().get(floats);
                return floats;
            case 'd':
                double[] doubles = new double[in.getInt()];
                take(in, 8 * doubles.length).asDoubleBuffer().get(doubles);
                return doubles;
            case 'l':
                List<Object> list = new ArrayList<>();
                for (int left = in.getInt(); left > 0; left--) {
                    list.add(read(in));
                }
                return list;
            case 'm':
                Message message = new Message();
                for (int left = in.getInt(); left > 0; left--) {
                    message.with((String) read(in), read(in));
                }
                return message;
            default:
                throw new IllegalArgumentException("unknown tag " + tag);
        }
    }
}
