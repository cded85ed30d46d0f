package mesquite.treesets.lib;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import mesquite.lib.Parser;

/** Names and a command's arguments, to and from the text that Mesquite holds. */
public final class Words {
    /** Mesquite reads a file back in another encoding than it wrote, and gives these a meaning. */
    private static final Pattern UNSAFE = Pattern.compile("[^ -~]|[\\[\\]{^;]");
    private static final Pattern ESCAPE = Pattern.compile("\\{U\\+((?:10|[0-9A-F])?[0-9A-F]{4})}");

    private Words() {}

    /** Mesquite takes each byte of a file for a letter. This mends a name that was UTF-8. */
    public static String fromMesquite(String name) {
        if (!ISO_8859_1.newEncoder().canEncode(name)) {
            return name;
        }
        String mended = new String(name.getBytes(ISO_8859_1), UTF_8);
        return mended.indexOf(0xFFFD) < 0 ? mended : name;
    }

    /** A name in a form that Mesquite can write to a file without loss. */
    public static String forMesquite(String name) {
        return ISO_8859_1.newEncoder().canEncode(name) ? name : new String(name.getBytes(UTF_8), ISO_8859_1);
    }

    public static String join(List<String> words) {
        return words.stream().map(Words::quoted).collect(Collectors.joining(" "));
    }

    private static String quoted(String word) {
        String plain = UNSAFE.matcher(word).replaceAll(
                found -> String.format("{U+%04X}", found.group().codePointAt(0)));
        return "'" + plain.replace("'", "''") + "'";
    }

    private static String unescaped(String word) {
        return ESCAPE.matcher(word).replaceAll(found ->
                Matcher.quoteReplacement(Character.toString(Integer.parseInt(found.group(1), 16))));
    }

    public static List<String> split(String arguments) {
        List<String> words = new ArrayList<>();
        Parser parser = new Parser();
        parser.setPunctuationString("'");
        parser.setString(arguments == null ? "" : arguments);
        boolean afterHyphen = false;
        for (String word = parser.getNextToken(); word != null; word = parser.getNextToken()) {
            // Mesquite hands an unquoted rf-rooted or -1 over in pieces, cut at the hyphen.
            if (afterHyphen) {
                word = words.remove(words.size() - 1) + word;
                if (!words.isEmpty() && word.matches("-\\p{Alpha}.*")) {
                    word = words.remove(words.size() - 1) + word;
                }
            }
            afterHyphen = word.equals("-");
            words.add(unescaped(fromMesquite(word)));
        }
        return words;
    }
}
