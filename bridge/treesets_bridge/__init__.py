"""The Java side of treesets: the JVM, the host interface and the canvas."""
