"""Serve the host interface on the standard streams, for a JVM that Python did not start.

A frame is a number that pairs reply with request, a length, and that many bytes of message.
PipePort.java is the other end.
"""

import os
import signal
import struct
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

from treesets.io.streams import use_utf8
from treesets.runtime.process_settings import tune_process

_HEADER = struct.Struct(">ii")


def main() -> None:
    # Frames get streams of their own, so that a provider which prints or reads cannot spoil them.
    requests = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    use_utf8()  # which is how PipePort reads our errors
    sys.stdout = sys.stderr
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # a Ctrl-C in the terminal is meant for the parent
    tune_process()

    from treesets.service.exchange import Service

    service = Service()
    writing = threading.Lock()

    def answer(number: int, request: bytes) -> None:
        reply = service.exchange(request)
        with writing:
            replies.write(_HEADER.pack(number, len(reply)))
            replies.write(reply)
            replies.flush()

    pool = ThreadPoolExecutor(256)
    while len(header := requests.read(_HEADER.size)) == _HEADER.size:
        number, length = _HEADER.unpack(header)
        pool.submit(answer, number, requests.read(length))
    # The pipe closes however the parent ends. Leave without waiting for work that nobody wants.
    os._exit(0)


if __name__ == "__main__":
    main()
