"""Shows a built site in real Chromium."""

import contextlib
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from playwright.sync_api import sync_playwright

# What sticks out of the window without lying in something that scrolls.
_OVERFLOWING = """() => {
  const width = document.documentElement.clientWidth;
  const scrolls = each => each && each.tagName != "ARTICLE"
    && (["auto", "scroll"].includes(getComputedStyle(each).overflowX) || scrolls(each.parentElement));
  const out = [...document.querySelectorAll("article *")].filter(each => {
    const box = each.getBoundingClientRect();
    return box.width && (box.right > width + 0.5 || box.left < -0.5) && !scrolls(each.parentElement);
  }).map(each => each.outerHTML.slice(0, 200));
  return document.documentElement.scrollWidth > width ? ["the page", ...out] : out;
}"""


@contextlib.contextmanager
def launch():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )


@contextlib.contextmanager
def hosted(folder):
    """Serves a folder on a free loopback port. Gives its URL, and the paths that are asked for."""
    asked = []

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            asked.append(self.path)

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/", asked
        finally:
            server.shutdown()


@contextlib.contextmanager
def window(chromium, url, *, width=1280, scheme="light"):
    """A Playwright page on the site at `url`.

    On leaving, it asserts that no request failed or was meant for another host, and that no script threw.
    """
    faults = []

    def stop(route):
        faults.append(f"request for {route.request.url}")
        route.abort()

    with chromium.new_context(base_url=url, viewport={"width": width, "height": 900}, color_scheme=scheme) as context:
        context.route(lambda address: not address.startswith(url), stop)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("response", lambda response: response.status < 400 or faults.append(response.url))
        yield page
    assert not faults


def visit(page, path):
    page.goto(path or "./")
    page.evaluate("document.fonts.ready.then(() => {})")


def overflowing(page):
    return page.evaluate(_OVERFLOWING)
