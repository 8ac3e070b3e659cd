"""The `claimclock` command as a real process that is forked with its imports done, which would be most of its time."""

import multiprocessing
import os
import subprocess
import sys
import threading
from multiprocessing.connection import wait

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload([__name__, "claimclock.server", "claimclock.worker", "typer", "alembic.command"])
# An exit code can be read only once, and each start looks for those of the others.
_READING_EXITS = threading.Lock()


class Forked:
    """As much of `subprocess.Popen` as the tests use. The three streams are files' paths."""

    def __init__(self, arguments, *, env, cwd, stdin, stdout, stderr):
        self.arguments = arguments
        self._process = _CONTEXT.Process(target=_command, args=(arguments, env, cwd, stdin, stdout, stderr))
        with _READING_EXITS:
            self._process.start()
        self.pid, self.terminate, self.kill = self._process.pid, self._process.terminate, self._process.kill

    def poll(self):
        with _READING_EXITS:
            return self._process.exitcode

    def wait(self, timeout=None):
        wait([self._process.sentinel], timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired(self.arguments, timeout)
        return self.poll()


def _command(arguments, environment, folder, stdin, stdout, stderr):
    from claimclock.cli import main

    os.environ.clear()
    os.environ.update(environment)
    os.chdir(folder)
    writing = os.O_WRONLY | os.O_APPEND
    for number, (path, flags) in enumerate([(stdin, os.O_RDONLY), (stdout, writing), (stderr, writing)]):
        opened = os.open(path, flags)
        if opened != number:
            os.dup2(opened, number)
            os.close(opened)
    sys.stdin, sys.argv = os.fdopen(0, closefd=False), ["claimclock", *arguments]
    main()
