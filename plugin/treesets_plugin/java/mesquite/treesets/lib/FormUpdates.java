package mesquite.treesets.lib;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import treesets.bridge.HostException;
import treesets.bridge.Message;

/** Keeps one drawing's picture up to date, on the module's thread. Only the newest request counts. */
final class FormUpdates {
    private final LayoutModule module;
    private final Consumer<FormPicture> arrival;
    private volatile FormRequest wanted;
    private volatile CompletableFuture<Void> work = CompletableFuture.completedFuture(null);
    private volatile FormPicture picture;
    private volatile String failure;
    private Message posed;

    FormUpdates(LayoutModule module, Consumer<FormPicture> arrival) {
        this.module = module;
        this.arrival = arrival;
    }

    /** Returns whether this asks for anything new. */
    synchronized boolean ask(FormRequest request) {
        if (request.samePicture(wanted)) {
            return false;
        }
        wanted = request;
        work = CompletableFuture.runAsync(() -> fetch(request), module.worker);
        return true;
    }

    private void fetch(FormRequest request) {
        if (request != wanted || module.isDoomed()) {
            return;
        }
        boolean stopped = false;
        try {
            Message arguments = Message.of("subject", request.subject).with("page", request.page).with("posed", posed);
            Message result = module.provider.call("treeForm", arguments);
            posed = result.message("posed");
            picture = new FormPicture(request, result);
            failure = result.has("failure") ? result.text("failure") : null;
        } catch (HostException lost) {
            stopped = lost.reason == HostException.Reason.CANCELLED;
            failure = stopped ? "The layout was stopped. Form > Lay Out Afresh starts it again." : lost.getMessage();
        }
        if (failure != null && !stopped && request == wanted) {
            module.complain(failure, request.scripted);
        }
        arrival.accept(picture);
    }

    void await(long milliseconds) {
        work.copy().completeOnTimeout(null, milliseconds, TimeUnit.MILLISECONDS).join();
    }

    /** Waits for the newest request, even if another thread makes one meanwhile. */
    void finish() {
        do {
            work.join();
        } while (!work.isDone());
    }

    /** The last picture that arrived, or null. */
    FormPicture picture() {
        return picture;
    }

    /** The same, but null if it shows another tree than the window now holds. */
    FormPicture current() {
        FormPicture last = picture;
        return last != null && last.request.sameTree(wanted) ? last : null;
    }

    FormRequest wanted() {
        return wanted;
    }

    boolean isBusy() {
        return !work.isDone();
    }

    String failure() {
        return failure;
    }
}
