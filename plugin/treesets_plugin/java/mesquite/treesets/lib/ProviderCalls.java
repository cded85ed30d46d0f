package mesquite.treesets.lib;

import java.util.List;
import java.util.stream.Collectors;
import mesquite.lib.CommandChecker;
import mesquite.lib.MesquiteModule;
import mesquite.lib.MesquiteString;
import mesquite.lib.MesquiteThread;
import mesquite.lib.Snapshot;
import treesets.bridge.Host;
import treesets.bridge.HostException;
import treesets.bridge.Message;

/** What the module of any provider does: hold its options, and call it with them. */
public final class ProviderCalls {
    private final MesquiteModule module;
    private final String kind;
    private final String id;
    private final Menus menus;
    private volatile Message settings = new Message();

    public ProviderCalls(MesquiteModule module, String kind, String id) {
        this.module = module;
        this.kind = kind;
        this.id = id;
        menus = new Menus(module);
    }

    /** Returns whether the provider can be used. If not, the user has been told why. */
    public boolean start() {
        return adopt(settings);
    }

    private boolean adopt(Message wanted) {
        try (Waiting waiting = new Waiting(module)) {
            Message checked = Host.call("options", Message.of("kind", kind).with("id", id).with("settings", wanted), waiting);
            settings = checked.message("settings");
            menus.show(checked.messages("menus"));
            return true;
        } catch (HostException failure) {
            Alerts.show(module, failure);
            return false;
        }
    }

    public Message call(String operation, Message arguments) throws HostException {
        try (Waiting waiting = new Waiting(module)) {
            return Host.call(operation, arguments.with("id", id).with("settings", settings), waiting);
        }
    }

    /** Returns whether the command was the one that sets an option. */
    public boolean handle(String command, String arguments, CommandChecker checker) {
        if (!checker.compare(module.getClass(), "Sets an option", "[name] [value]", command, "setOption")) {
            return false;
        }
        List<String> words = Words.split(arguments);
        String value = words.size() == 2 ? words.get(1) : null;
        if (words.size() == 1 && !MesquiteThread.isScripting()) {
            value = MesquiteString.queryShortString(module.containerOfModule(), module.getName(), words.get(0), settings.text(words.get(0)));
        } else if (value == null) {
            Alerts.show(module, "setOption needs the name of an option and its value.");
        }
        if (value != null && adopt(settings.copy().with(words.get(0), value))) {
            module.parametersChanged();
        }
        return true;
    }

    public Snapshot snapshot() {
        Snapshot snapshot = new Snapshot();
        settings.names().forEach(name -> snapshot.addLine("setOption " + Words.join(List.of(name, settings.text(name)))));
        return snapshot;
    }

    public String describe() {
        return settings.names().stream().map(name -> name + " " + settings.text(name)).collect(Collectors.joining(", "));
    }
}
