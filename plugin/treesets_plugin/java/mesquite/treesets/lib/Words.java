package mesquite.treesets.lib;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import mesquite.lib.Parser;

/** A command's arguments, to and from the text of a script. */
public final class Words {
    private Words() {}

    public static String join(List<String> words) {
        return words.stream().map(word -> "'" + word.replace("'", "''") + "'").collect(Collectors.joining(" "));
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
            words.add(word);
        }
        return words;
    }
}
