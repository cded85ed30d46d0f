package treesets.bridge;

/** A call gave no result. The message is written for the user. */
public final class HostException extends Exception {
    private static final long serialVersionUID = 1;

    public enum Reason {
        FAILED,
        CANCELLED,
        /** Python ended, and with it the state of every window. The next call starts another. */
        LOST
    }

    public final Reason reason;

    public HostException(String message) {
        this(Reason.FAILED, message);
    }

    public HostException(Reason reason, String message) {
        super(message);
        this.reason = reason;
    }
}
