package mesquite.treesets.lib;

import java.awt.Dialog;
import java.awt.Window;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import mesquite.lib.CommandRecord;
import mesquite.lib.Listable;
import mesquite.lib.MesquiteCommand;
import mesquite.lib.MesquiteInteger;
import mesquite.lib.MesquiteModule;
import mesquite.lib.MesquiteNumber;
import mesquite.lib.MesquiteProject;
import mesquite.lib.MesquiteString;
import mesquite.lib.MesquiteThread;
import mesquite.lib.MesquiteTrunk;
import mesquite.lib.Puppeteer;
import mesquite.lib.tree.TreeVector;
import mesquite.lib.ui.ProgressWindow;
import treesets.bridge.Message;
import treesets.bridge.Wire;

/** Lets the Python that started Mesquite give it work. project.py is the other end. */
public final class Driver {
    private static final ByteArrayOutputStream LOG = new ByteArrayOutputStream();

    private Driver() {}

    /** Keeps Mesquite from contacting its server. Call it before Mesquite starts. */
    public static void stayOffline() {
        MesquiteTrunk.phoneHome = false;
        MesquiteTrunk.reportUse = false;
        MesquiteTrunk.suppressVersionReporting = true;
        MesquiteTrunk.suppressErrorReporting = true;
        MesquiteTrunk.noBeans = true;
    }

    /** Keeps what Mesquite prints for `takeLog`, and makes it ignore a script's quit. */
    public static void takeCharge(boolean unseen) {
        MesquiteThread.suppressInteractionAsLibrary = unseen; // or a hidden dialog could wait for ever
        System.setOut(new PrintStream(LOG, true, StandardCharsets.UTF_8));
        System.setErr(System.out);
        MesquiteTrunk.startedAsLibrary = true;
    }

    public static String takeLog() {
        synchronized (LOG) {
            String text = LOG.toString(StandardCharsets.UTF_8);
            LOG.reset();
            return text;
        }
    }

    public static boolean hasStarted() {
        return MesquiteCommand.nullCommand != null && MesquiteTrunk.startupShutdownThread == null;
    }

    public static boolean hasModule(String name) {
        return MesquiteTrunk.mesquiteModulesInfoVector.findModule(MesquiteModule.class, name) != null;
    }

    /** The title of a dialog that is waiting for an answer, or null. */
    public static String openDialog() {
        for (Window window : Window.getWindows()) {
            if (window instanceof Dialog && window.isVisible() && ((Dialog) window).isModal()
                    && !(window instanceof ProgressWindow)) {
                return ((Dialog) window).getTitle();
            }
        }
        return null;
    }

    /** Does work as a script, in turn with Mesquite's other commands. The result is encoded. */
    private static Future<byte[]> submit(Callable<Message> work) {
        FutureTask<byte[]> task = new FutureTask<>(() -> Wire.encode(work.call()));
        MesquiteCommand command = new MesquiteCommand("treesets", (name, arguments, checker) -> {
            CommandRecord before = MesquiteThread.getCurrentCommandRecord();
            MesquiteThread.setCurrentCommandRecord(new CommandRecord(true));
            task.run();
            MesquiteThread.setCurrentCommandRecord(before);
            return null;
        });
        command.setSuppressLogging(true);
        command.doItMainThread(null, null, false, false);
        return task;
    }

    private static MesquiteProject project(long id) {
        var projects = MesquiteTrunk.getProjectList();
        for (int index = 0; index < projects.getNumProjects(); index++) {
            if (projects.getProject(index).getID() == id) {
                return projects.getProject(index);
            }
        }
        throw new IllegalStateException("The project is closed.");
    }

    public static Future<byte[]> open(String path) {
        return submit(() -> {
            MesquiteProject project = MesquiteTrunk.mesquiteTrunk.openFile(path);
            return Message.of("project", project == null || project.isDoomed ? null : project.getID());
        });
    }

    public static Future<byte[]> run(long project, String script) {
        return submit(() -> {
            var coordinator = project(project).getCoordinatorModule();
            Object result = new Puppeteer(coordinator).executeWithResult(
                    coordinator, script, new MesquiteInteger(0), "", false, null, null);
            boolean named = result instanceof Listable && !(result instanceof MesquiteNumber
                    || result instanceof MesquiteInteger || result instanceof MesquiteString);
            return Message.of("result", named ? ((Listable) result).getName() : result == null ? null : result.toString());
        });
    }

    public static Future<byte[]> blocks(long project) {
        return submit(() -> {
            var titles = new ArrayList<String>();
            for (int index = 0; index < project(project).getNumberOfFileElements(TreeVector.class); index++) {
                titles.add(project(project).getFileElement(TreeVector.class, index).getName());
            }
            return Message.of("titles", titles);
        });
    }

    public static Future<byte[]> trees(long project, int index) {
        return submit(() -> {
            TreeVector block = (TreeVector) project(project).getFileElement(TreeVector.class, index);
            return TreeColumns.gather(block.getName(), block.size(), block::getTree, project(project).getCoordinatorModule());
        });
    }

    public static Future<byte[]> store(long project, byte[] trees, String title) {
        return submit(() -> Message.of("title",
                MesquiteTrees.store(Wire.decode(trees), title, null, project(project).getCoordinatorModule()).getName()));
    }

    public static Future<byte[]> save(long project, String folder, String name) {
        return submit(() -> {
            var file = project(project).getHomeFile();
            file.changeLocation(folder, name);
            file.setWriteProtected(false);
            project(project).getCoordinatorModule().writeFile(file);
            return new Message();
        });
    }

    public static Future<byte[]> close(long project) {
        return submit(() -> {
            project(project).getCoordinatorModule().closeFile(project(project).getHomeFile(), true);
            return new Message();
        });
    }
}
