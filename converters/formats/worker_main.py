"""The other end of `workers`. It runs as a script, and loads nothing of Slabline's but the worker that it is given."""

import os
import pickle
import runpy
import sys
import threading
from pathlib import Path

_MOST_BYTES = 8 * 2**30


def _limit_memory() -> None:
    """A script that loops, or a damaged count of nodes, must not take all the machine's memory."""
    if sys.platform == "linux":
        import resource

        hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_BYTES if hard < 0 else min(hard, _MOST_BYTES), hard))


def _end_with_the_caller() -> None:
    """On Windows a library hangs as it loads while a thread reads the standard input, so that is first moved away."""
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def wait() -> None:
        os.read(pipe, 1)
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


if __name__ == "__main__":
    _end_with_the_caller()
    _limit_memory()
    answer = runpy.run_path(sys.argv[1])["answer"](*pickle.loads(Path("request").read_bytes()))
    Path("answer").write_bytes(pickle.dumps(answer))
    # A usual exit on Windows would wait for the read to end.
    os._exit(0)
