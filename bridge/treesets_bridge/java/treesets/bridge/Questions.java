package treesets.bridge;

import java.awt.FileDialog;
import java.awt.Frame;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BinaryOperator;

/** Asks the user for the argument that a command lacks. */
public final class Questions {
    private Questions() {}

    /**
     * Returns the command's whole arguments, or none if the user declined. `askText` takes a label
     * and a suggestion, and returns the answer or null.
     */
    public static List<String> ask(Message question, Frame parent, BinaryOperator<String> askText) {
        List<String> answers = new ArrayList<>();
        String kind = question.text("kind");
        if (kind.equals("text")) {
            String answer = askText.apply(question.text("label"), question.text("suggestion"));
            if (answer != null && !answer.isBlank()) {
                answers.add(answer.strip());
            }
        } else {
            boolean saving = kind.equals("save");
            var dialog = new FileDialog(parent, question.text("label"), saving ? FileDialog.SAVE : FileDialog.LOAD);
            dialog.setDirectory(question.text("folder"));
            dialog.setFile(question.text("suggestion"));
            dialog.setMultipleMode(kind.equals("files"));
            dialog.setVisible(true);
            for (File file : dialog.getFiles()) {
                answers.add(file.getPath());
            }
            if (answers.isEmpty() && dialog.getFile() != null) { // X11 lists no name that was typed
                answers.add(new File(dialog.getDirectory(), dialog.getFile()).getPath());
            }
            dialog.dispose();
        }
        if (!answers.isEmpty()) {
            answers.addAll(0, question.texts("arguments"));
        }
        return answers;
    }
}
