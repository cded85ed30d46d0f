package treesets.bridge;

import java.awt.Component;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import treesets.bridge.HostException.Reason;

/**
 * Joins a canvas to a Python view: one thread sends events, and another fetches scenes, menus and
 * whatever else the view has for its host. sessions.py is the other end.
 */
public final class ViewLink {
    /** The program that holds the canvas. It is called on the fetching thread and must not wait. */
    public interface Owner {
        void menusChanged(List<Message> rows);

        /** The view wants something done, such as a question asked or a message shown. */
        void perform(Message effect);

        /** Python was lost. The owner should say so, and may then call `revive`. */
        void lost(String why);
    }

    private static final Message END = new Message();

    private final String id = UUID.randomUUID().toString();
    private final BlockingQueue<Message> events = new LinkedBlockingQueue<>();
    private final SceneCanvas canvas = new SceneCanvas(this::post);
    private final Message opening;
    private final Owner owner;
    private volatile Message description;
    private volatile List<Message> state;
    private volatile boolean alive;
    private volatile boolean closed;

    /** Opens the view that `opening` describes; its names are the arguments of _open_view. */
    public ViewLink(Message opening, Owner owner, Progress progress) throws HostException {
        this.opening = opening;
        this.owner = owner;
        state = opening.messages("state");
        open(progress);
        Daemons.start("treesets events", this::sendEvents);
    }

    private void open(Progress progress) throws HostException {
        description = call("open", opening.copy().with("state", state), progress);
        alive = true;
        Daemons.start("treesets scenes", this::fetchUpdates);
    }

    /** Opens the view in a new Python, as it last was. Returns false if there was no need. */
    public synchronized boolean revive(Progress progress) throws HostException {
        if (alive || closed) {
            return false;
        }
        open(progress);
        canvas.announceSize();
        return true;
    }

    public Component canvas() {
        return canvas;
    }

    /** The view's title and commands. */
    public Message description() {
        return description;
    }

    public Message call(String operation, Message arguments, Progress progress) throws HostException {
        return Host.call("view." + operation, arguments.with("view", id), progress);
    }

    /** Runs a command and returns its effects, for the caller to perform before it goes on. */
    public List<Message> command(String name, List<String> arguments, Progress progress)
            throws HostException {
        Message command = Message.of("name", name).with("arguments", arguments);
        return call("command", command, progress).messages("effects");
    }

    /** The commands that would restore the view. If Python is lost, the last that it sent. */
    public List<Message> state(String folder) {
        try {
            if (alive) {
                state = call("state", Message.of("folder", folder), Progress.NONE).messages("state");
            }
        } catch (HostException lost) {
            // fetchUpdates reports it. Saving a project must go on regardless.
        }
        return state;
    }

    /** Queues an event and returns at once. */
    public void post(Message event) {
        if (!closed) {
            events.add(event);
        }
    }

    public void close() {
        closed = true;
        events.add(END);
    }

    private void sendEvents() {
        List<Message> batch = new ArrayList<>();
        boolean ending = false;
        while (!ending) {
            try {
                batch.clear();
                batch.add(events.take());
                events.drainTo(batch);
                ending = batch.remove(END);
                if (alive) {
                    call(ending ? "close" : "events",
                            ending ? new Message() : Message.of("events", batch), Progress.NONE);
                }
            } catch (HostException error) {
                if (error.reason == Reason.FAILED && alive && !closed) {
                    owner.perform(Message.of("effect", "error").with("text", error.getMessage()));
                }
            } catch (InterruptedException stopped) {
                return;
            }
        }
    }

    private void fetchUpdates() {
        ScenePainter painter = new ScenePainter(description.texts("fonts"));
        try {
            while (!closed) {
                Message update = call("next", new Message(), Progress.NONE);
                if (update.has("scene")) {
                    canvas.show(update.message("scene"), update.text("cursor"), painter);
                }
                if (update.has("menus")) {
                    owner.menusChanged(update.messages("menus"));
                }
                if (update.has("state")) {
                    state = update.messages("state");
                }
                update.messages("effects").forEach(owner::perform);
            }
        } catch (HostException error) {
            alive = false;
            if (!closed) {
                owner.lost(error.getMessage());
            }
        }
        if (closed) {
            canvas.release();
        }
    }
}
