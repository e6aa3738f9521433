"""The real program in a pseudo-terminal, with an emulator to read its screen."""

import fcntl
import os
import pty
import re
import select
import signal
import struct
import subprocess
import sys
import termios
import time

import pyte

COMPUTING = re.compile(r"Computing|[|│] computing")
KEYS = {
    "enter": "\r",
    "tab": "\t",
    "escape": "\x1b",
    "up": "\x1b[A",
    "down": "\x1b[B",
    "right": "\x1b[C",
    "left": "\x1b[D",
    **{f"f{n}": f"\x1bO{letter}" for n, letter in enumerate("PQRS", 1)},
    **{f"f{n}": f"\x1b[{code}~" for n, code in enumerate((15, 17, 18, 19), 5)},
    **{f"^{letter}": chr(ord(letter) - 64) for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ"},
}


class Terminal:
    def __init__(self, *arguments, size=(80, 24), cwd=None, env=(), program=("-m", "rhatui")):
        self.screen = pyte.Screen(*size)
        self._stream = pyte.ByteStream(self.screen)
        self.received = b""
        self._master, self.slave = pty.openpty()
        self._set_size(*size)
        self.modes_before = termios.tcgetattr(self.slave)
        variables = {k: v for k, v in os.environ.items() if k not in ("COLUMNS", "LINES")}
        self.process = subprocess.Popen(
            [sys.executable, *program, *map(str, arguments)],
            stdin=self.slave,
            stdout=self.slave,
            stderr=self.slave,
            cwd=cwd,
            env={**variables, "TERM": "xterm-256color", **dict(env)},
            start_new_session=True,
            # As under sshd, this is its controlling terminal: closing it sends SIGHUP.
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        self.hang_up()
        os.close(self.slave)

    def _set_size(self, columns, rows):
        fcntl.ioctl(self._master, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))

    def resize(self, columns, rows):
        self.screen.resize(rows, columns)
        self._set_size(columns, rows)

    def send(self, *keys):
        """Named keys and plain text, all in one packet."""
        os.write(self._master, "".join(KEYS.get(key, key) for key in keys).encode())

    def receive(self, timeout_s):
        """The next bytes, not yet shown on the screen."""
        ready = select.select([self._master], [], [], timeout_s)[0]
        data = os.read(self._master, 1 << 16) if ready else b""
        self.received += data
        return data

    def show(self, data):
        # The emulator misreads the keyboard protocol's requests as text.
        self._stream.feed(data.replace(b"\x1b[>25u", b"").replace(b"\x1b[<u", b""))

    def read(self, timeout_s):
        data = self.receive(timeout_s)
        self.show(data)
        return data

    @property
    def text(self):
        return "\n".join(self.screen.display)

    def wait_until(self, condition, what="the condition"):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline, f"waited in vain for {what}:\n{self.text}"
            self.read(0.02)

    def wait_for(self, text):
        self.wait_until(lambda: text in self.text, repr(text))

    def settle(self, quiet_s=0.3):
        """Until nothing is being computed and nothing more arrives."""
        while self.read(quiet_s) or COMPUTING.search(self.text):
            pass

    def wait_for_exit(self):
        self.wait_until(lambda: self.process.poll() is not None, "the end")
        while self.read(0.05):
            pass
        return self.process.returncode

    def hang_up(self):
        if self._master is not None:
            os.close(self._master)
            self._master = None

    def kill(self):
        if self.process.poll() is None:
            self.process.send_signal(signal.SIGKILL)
        self.process.wait()
