import pytest
from playwright.sync_api import expect

from gui_server import Server
from gui_window import Window
from support import run

# The sanitizers' build is slow, and shares its cores.
expect.set_options(timeout=60_000)


@pytest.fixture
def home(tmp_path):
    (tmp_path / "home").mkdir()
    return tmp_path / "home"


@pytest.fixture
def study(home):
    run("simulate --files 6 --channels 6 -o", home / "study")
    return home / "study"


@pytest.fixture
def start(home):
    """Each server is stopped at the end, and must then leave no temporary file."""
    servers = []

    def started(*words, **options):
        servers.append(Server(home, *words, **options))
        return servers[-1]

    yield started
    for server in servers:
        server.stop()
    assert list(home.parent.glob("scratch/*")) == []


@pytest.fixture
def server(start):
    return start("--no-browser")


@pytest.fixture
def window_on(start, chromium):
    """A fault of the page, and any request to another host, fails the test."""
    page = chromium.new_page(viewport={"width": 1366, "height": 768})
    complaints, requests = [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    yield lambda *folders: Window(page, start("--no-browser", *folders))
    page.close()
    # The browser itself reports each refusal, such as that of a mistyped value.
    assert [line for line in complaints if "status of 40" not in line] == []
    assert [url for url in requests if not url.startswith(("http://127.0.0.1:", "blob:"))] == []
