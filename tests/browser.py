"""A headless Chromium with a phone's screen, driven through the pipes of its DevTools protocol."""

import json
import os
import subprocess
from contextlib import contextmanager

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
                more = self.process.stdout.read1()
                assert more, "Chromium has stopped"
                self.unread += more
            message, self.unread = self.unread.split(b"\0", 1)
            yield json.loads(message)

    def send(self, method, **params):
        message = {"id": 1, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        self.process.stdin.flush()

    def ask(self, method, **params):
        self.send(method, **params)
        answer = next(message for message in self.messages() if "id" in message)
        assert "error" not in answer, answer
        return answer["result"]

    def run(self, script):
        """The value of some JavaScript, which may be a promise, once the page has been redrawn."""
        drawn = "await new Promise(requestAnimationFrame);" * 2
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
def open_phone(chromium, profile):
    """Start the program `chromium`, with an empty folder for its profile."""
    # Chromium refuses to run in its sandbox as root.
    flags = [*FLAGS, f"--user-data-dir={profile}", *["--no-sandbox"] * (os.geteuid() == 0)]
    # It reads the descriptor 3, and writes to 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 >&2', "sh", chromium, *flags]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            yield Phone(process)
        finally:
            process.terminate()
