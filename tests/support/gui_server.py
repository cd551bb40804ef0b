"""Starts `erpmeter gui` for one test, and speaks to it as its page does."""

import http.client
import json
import os
import socket
import subprocess
from urllib.parse import urlsplit

from support import PROGRAM


def settings_of(**options):
    """A list repeats its option."""
    return [
        {"name": name.replace("_", "-"), "value": str(value)}
        for name, values in options.items()
        for value in (values if isinstance(values, list) else [values])
    ]


def in_shell(script, folder):
    path = {"PATH": f"{PROGRAM.parent}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(["bash", "-ec", script], cwd=folder, env=os.environ | path, check=True)


class Server:
    def __init__(self, home, *words, environment=()):
        self.home = home
        self.scratch = home.parent / "scratch"
        self.scratch.mkdir(exist_ok=True)
        variables = (
            os.environ | {"HOME": str(home), "TMPDIR": str(self.scratch)} | dict(environment)
        )
        self.process = subprocess.Popen(
            [PROGRAM, "gui", *words], stdout=subprocess.PIPE, text=True, env=variables
        )
        self.address = self.process.stdout.readline().strip()
        parts = urlsplit(self.address)
        self.host, self.port = parts.netloc, parts.port
        self.headers = {
            "Host": self.host,
            "Origin": f"http://{self.host}",
            "X-Erpmeter-Token": parts.fragment.removeprefix("token="),
        }

    def stop(self):
        """It must still answer, and end well."""
        with self.process:
            try:
                if self.process.poll() is None:
                    self.ask("quit")
                    assert self.process.wait(60) == 0
            finally:
                self.process.kill()

    def send(self, path, body="{}", method="POST", **changes):
        """A header that is changed to None is left out."""
        headers = self.headers | {name.replace("_", "-"): one for name, one in changes.items()}
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        try:
            given = {name: value for name, value in headers.items() if value is not None}
            connection.request(method, path, body, given)
            response = connection.getresponse()
            return response.status, response.read().decode()
        finally:
            connection.close()

    def send_bytes(self, data):
        """What comes back, which is nothing if it hangs up first."""
        with socket.create_connection(("127.0.0.1", self.port), timeout=60) as connection:
            try:
                connection.sendall(data)
                return b"".join(iter(lambda: connection.recv(1 << 16), b""))
            except ConnectionError:
                return b""

    def ask(self, route, status=200, **request):
        request["folder"] = str(request.get("folder", self.home))
        actual, text = self.send(f"/api/{route}", json.dumps(request))
        assert actual == status, text
        return json.loads(text)

    def wait(self, status):
        """Until the task has ended, or has a question."""
        while status["isRunning"] and "mayReplace" not in status:
            status = self.ask("status")
        return status

    def run(self, command, **options):
        return self.wait(self.ask("run", command=command, settings=settings_of(**options)))

    def open(self, **options):
        return self.wait(self.ask("open", settings=settings_of(**options)))
