package treesets.bridge;

import java.awt.Dimension;
import java.awt.EventQueue;
import java.awt.Rectangle;
import java.awt.event.WindowAdapter;
import java.awt.event.WindowEvent;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.swing.JCheckBoxMenuItem;
import javax.swing.JFrame;
import javax.swing.JMenu;
import javax.swing.JMenuBar;
import javax.swing.JMenuItem;
import javax.swing.JOptionPane;
import javax.swing.JPopupMenu;
import javax.swing.UIManager;
import javax.swing.WindowConstants;

/** A view in a window of its own. */
public final class PlainFrame implements ViewLink.Owner {
    private final JFrame frame;
    private final ViewLink link;

    public PlainFrame(Message opening) throws HostException {
        UIManager.put("swing.boldMetal", false);
        JPopupMenu.setDefaultLightWeightPopupEnabled(false); // or the canvas would cover the menus
        frame = new JFrame();
        link = new ViewLink(opening, this, Progress.NONE);
        EventQueue.invokeLater(this::appear);
    }

    private void appear() {
        Rectangle screen = frame.getGraphicsConfiguration().getBounds();
        frame.setTitle(link.description().text("title") + " - treesets");
        frame.add(link.canvas());
        frame.setMinimumSize(new Dimension(480, 360));
        frame.setSize(Math.min(1280, screen.width), Math.min(820, screen.height - 40));
        frame.setLocationByPlatform(true);
        frame.setDefaultCloseOperation(WindowConstants.DISPOSE_ON_CLOSE);
        frame.addWindowListener(new WindowAdapter() {
            @Override
            public void windowClosed(WindowEvent event) {
                link.close();
            }
        });
        frame.setVisible(true);
    }

    @Override
    public void menusChanged(List<Message> rows) {
        EventQueue.invokeLater(() -> showMenus(rows));
    }

    private void showMenus(List<Message> rows) {
        JMenuBar bar = new JMenuBar();
        Map<String, JMenu> menus = new HashMap<>();
        for (Message row : rows) {
            JMenu top = menus.computeIfAbsent(row.text("menu"), title -> bar.add(new JMenu(title)));
            JMenu menu = !row.has("submenu") ? top : menus.computeIfAbsent(
                    row.text("menu") + "/" + row.text("submenu"),
                    key -> (JMenu) top.add(new JMenu(row.text("submenu"))));
            JMenuItem item = row.has("checked")
                    ? new JCheckBoxMenuItem(row.text("title"), row.flag("checked"))
                    : new JMenuItem(row.text("title"));
            item.addActionListener(event -> {
                item.setSelected(row.flag("checked")); // the view, not the click, moves the tick
                run(row.text("command"), row.texts("arguments"));
            });
            menu.add(item);
        }
        frame.setJMenuBar(bar);
        frame.validate();
    }

    private void run(String command, List<String> arguments) {
        Daemons.start("treesets command", () -> {
            try {
                link.command(command, arguments, Progress.NONE).forEach(this::perform);
            } catch (HostException error) {
                if (error.reason != HostException.Reason.CANCELLED) {
                    lost(error.getMessage());
                }
            }
        });
    }

    @Override
    public void perform(Message effect) {
        switch (effect.text("effect")) {
            case "ask":
                EventQueue.invokeLater(() -> {
                    List<String> arguments = Questions.ask(effect, frame,
                            (label, suggestion) -> JOptionPane.showInputDialog(frame, label, suggestion));
                    if (!arguments.isEmpty()) {
                        run(effect.text("command"), arguments);
                    }
                });
                break;
            case "error":
                lost(effect.text("text"));
                break;
            case "open":
                try {
                    new PlainFrame(effect.message("opening"));
                } catch (HostException error) {
                    lost(error.getMessage());
                }
                break;
            case "close":
                EventQueue.invokeLater(frame::dispose);
                break;
            default:
                break; // the rest concern hosts that hold trees of their own
        }
    }

    @Override
    public void lost(String why) {
        String wrapped = why.replaceAll("(.{70,}?) ", "$1\n");
        EventQueue.invokeLater(
                () -> JOptionPane.showMessageDialog(frame, wrapped, "treesets", JOptionPane.WARNING_MESSAGE));
    }
}
