"""A headless Chromium with a phone's screen, driven through the pipes of its DevTools protocol."""

import json
import os
import select
import subprocess
from contextlib import contextmanager

import pytest

WIDTH, HEIGHT = 360, 740
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--remote-debugging-pipe",
]


class Phone:
    """One tab."""

    def __init__(self, process):
        self.process, self.unread, self.session = process, b"", {}
        tab = self.ask("Target.createTarget", url="about:blank")
        self.session = self.ask("Target.attachToTarget", flatten=True, **tab)
        screen = {"width": WIDTH, "height": HEIGHT, "deviceScaleFactor": 1, "mobile": True}
        self.ask("Emulation.setDeviceMetricsOverride", **screen)
        self.ask("Page.enable")

    def messages(self):
        while True:
            while b"\0" not in self.unread:
                assert select.select([self.process.stdout], [], [], 60)[0], "Chromium is silent"
                more = os.read(self.process.stdout.fileno(), 2**16)
                if not more:
                    raise EOFError("Chromium has stopped")
                self.unread += more
            message, self.unread = self.unread.split(b"\0", 1)
            yield json.loads(message)

    def send(self, method, **params):
        message = {"id": 1, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")

    def ask(self, method, **params):
        self.send(method, **params)
        answer = next(message for message in self.messages() if "id" in message)
        assert "error" not in answer, answer
        return answer["result"]

    def run(self, script):
        """The value of some JavaScript, which may be a promise, once the page has been redrawn."""
        drawn = "await new Promise(requestAnimationFrame);" * 3
        answer = self.ask(
            "Runtime.evaluate",
            expression=f"(async () => {{ {drawn} return {script}; }})()",
            awaitPromise=True,
            returnByValue=True,
        )
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def open(self, url):
        """Load a page, and wait until its formulas are typeset."""
        self.ask("Page.navigate", url=url)
        next(each for each in self.messages() if each.get("method") == "Page.loadEventFired")
        self.run("MathJax.startup.promise.then(() => null)")

    def tap(self, x, y):
        for kind, points in (("touchStart", [{"x": x, "y": y}]), ("touchEnd", [])):
            self.ask("Input.dispatchTouchEvent", type=kind, touchPoints=points)


@contextmanager
def open_phone(chromium, folder):
    """Start the program `chromium`, with its profile and its log in an empty folder."""
    profile, log = folder / "profile", folder / "chromium.log"
    # Chromium refuses to run in its sandbox as root.
    flags = [*FLAGS, f"--user-data-dir={profile}", *["--no-sandbox"] * (os.geteuid() == 0)]
    # It reads the descriptor 3, and writes to 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 >&2', "sh", chromium, *flags]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with log.open("w") as errors, subprocess.Popen(command, stderr=errors, **pipes) as process:
        try:
            yield Phone(process)
        except (EOFError, BrokenPipeError):
            said = log.read_text(encoding="utf-8", errors="replace")
            if "No usable sandbox" in said:
                pytest.skip("this system does not let Chromium make its sandbox")
            pytest.fail(f"Chromium has stopped:\n{said}")
        finally:
            process.terminate()
