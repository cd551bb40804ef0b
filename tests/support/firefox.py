"""Drives a stock Firefox, which Playwright cannot, through its own protocol, Marionette."""

import json
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

from browser import Tab


def when_written(folder, pattern):
    for _ in range(1200):
        for path in folder.glob(pattern):
            if path.stat().st_size > 0:
                return path
        time.sleep(0.05)
    raise TimeoutError(pattern)


@contextmanager
def running_firefox(program, folder):
    """Gives a function that sends a command. Downloads go into the folder."""
    profile = folder / "profile"
    profile.mkdir()
    preferences = {
        "marionette.port": 0,
        "browser.download.folderList": 2,
        "browser.download.dir": str(folder),
        "network.manage-offline-status": False,
        "network.dns.disabled": True,
    }
    lines = [f"user_pref({json.dumps(key)}, {json.dumps(v)});\n" for key, v in preferences.items()]
    (profile / "user.js").write_text("".join(lines))
    words = [program, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            port = int(when_written(profile, "MarionetteActivePort").read_text())
            connection = socket.create_connection(("127.0.0.1", port), timeout=120)
            with connection, connection.makefile("rb") as stream:

                def receive():
                    length = b"".join(iter(lambda: stream.read(1) or b":", b":"))
                    return json.loads(stream.read(int(length)))

                def ask(command, **arguments):
                    message = json.dumps([0, 1, f"WebDriver:{command}", arguments]).encode()
                    connection.sendall(b"%d:%s" % (len(message), message))
                    _, _, error, result = receive()
                    assert error is None, error
                    return result.get("value")

                receive()
                ask("NewSession")
                ask("SetWindowRect", width=1366, height=860)
                yield ask
        finally:
            process.terminate()


class FirefoxTab(Tab):
    def __init__(self, ask):
        self.ask = ask

    def open(self, name="page.html", fragment=""):
        self.ask("Navigate", url="about:blank")
        self.ask("Navigate", url=f"{Path(name).resolve().as_uri()}#{fragment}")

    def each(self, selector, expression):
        script = f"return [...document.querySelectorAll(arguments[0])].map((one) => {expression})"
        return self.ask("ExecuteScript", script=script, args=[selector])

    def press(self, *keys):
        strokes = [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")]
        self.ask("PerformActions", actions=[{"type": "key", "id": "keys", "actions": strokes}])

    def click(self, selector):
        (element,) = self.ask("FindElement", using="css selector", value=selector).values()
        self.ask("ElementClick", id=element)

    def texts(self, selector):
        return self.each(selector, "one.textContent")

    def place(self):
        return self.each("#pickers input", "one.value")

    def attributes(self, selector, name):
        return self.each(selector, f"one.getAttribute({name!r})")
