package treesets.bridge;

/** Whoever waits for a call to Python. */
public interface Progress {
    Progress NONE = (task, share) -> true;

    /** The share done is negative when it is not known. Returns false to cancel. */
    boolean report(String task, double share);

    /** Something that the user should know, though the call went on. */
    default void note(String message) {}
}
