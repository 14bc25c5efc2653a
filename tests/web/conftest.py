import contextlib
import shutil
import socket

import pytest
from playwright.sync_api import sync_playwright

from end_to_end.harness import Process, Served
from stellwerk.web.host import _connection
from support import BSTADT
from web.hosting import Hosted


@pytest.fixture
def serve(tmp_path):
    with contextlib.ExitStack() as stack:

        def serve(text=BSTADT, *flags, port=0):
            (tmp_path / "layout.yaml").write_text(text or "")
            command = ("demo",) if text is None else ("run", tmp_path / "layout.yaml")
            return Served(stack.enter_context(Process(*command, "--port", port, *flags)))

        yield serve


@pytest.fixture
def hosted(mocker, request):
    mocker.patch.object(_connection, "MOST_MISSED", 1000)
    with socket.create_server(("127.0.0.1", 0)) as listening:
        box = Hosted(listening, with_tokens=getattr(request, "param", False))
        box.live.start()
        yield box
        box.live.stop()
        box.live.ended.result()
        box.host.stop()
    assert box.live.error is None


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not path:
        pytest.skip("no Chromium on the PATH")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet)


@pytest.fixture
def visit(browser):
    """Opens a page in a browser of its own. A script error, or a request to anywhere else, fails the test."""
    contexts, errors = [], []

    def visit(url, **options):
        contexts.append(browser.new_context(**{"locale": "en", "viewport": {"width": 1440, "height": 900}} | options))
        page = contexts[-1].new_page()
        page.on("pageerror", errors.append)
        page.on("request", lambda it: it.url.startswith(("http://127.0.0.1:", "data:")) or errors.append(it.url))
        page.goto(url)
        page.wait_for_selector("#head ~ main:not([inert])", state="attached")
        return page

    yield visit
    for context in contexts:
        context.close()
    assert errors == []
