import shutil

import pytest
from playwright.sync_api import sync_playwright

from browser import Tab
from firefox import FirefoxTab, running_firefox


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def erpmeter():
    """Imported late, since the sanitizer's build has no module."""
    import erpmeter

    return erpmeter


@pytest.fixture(scope="session")
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def tab(chromium):
    """Any message in the console, and any request for another file, fails the test."""
    page = chromium.new_page(viewport={"width": 1366, "height": 768})
    complaints, requests = [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    yield Tab(page)
    page.close()
    assert complaints == []
    assert [url for url in requests if not (url.startswith("file:") and ".html" in url)] == []


@pytest.fixture
def firefox_tab(tmp_path):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    if program is None:
        pytest.skip("Firefox is absent; scripts/setup firefox installs it")
    with running_firefox(program, tmp_path) as ask:
        yield FirefoxTab(ask)
