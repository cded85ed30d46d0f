package treesets.bridge;

import java.io.IOException;

/** All that Java sees of Python. JPype implements it in process, and PipePort over a pipe. */
public interface Port {
    /** Sends an encoded request and returns the reply. Any number of threads may call at once. */
    byte[] exchange(byte[] request) throws IOException;
}
