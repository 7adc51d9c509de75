"""Every template that makes a page meets the standard, and no link on the way is dead."""

import os
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from mimetypes import guess_type
from pathlib import Path
from threading import Thread

from axe_playwright_python.base import AXE_SCRIPT
from django.conf import settings
from django.contrib.staticfiles import finders

from tests.browser import tour
from tests.browser.standard import faults_of


def page_templates():
    (folder,) = settings.TEMPLATES[0]["DIRS"]
    texts = {str(path.relative_to(folder)): path.read_text() for path in folder.rglob("*.html")}
    frames = {name for name in texts if any(f'extends "{name}"' in text for text in texts.values())}
    return {name for name, text in texts.items() if text.startswith("{% extends")} - frames


@contextmanager
def showing(pages):
    """Serve the pages as they were rendered. Axe comes as a file, which the browser compiles only once."""
    files = {
        f"/{name}.html": page.replace("</head>", '<script src="/axe.js"></script></head>')
        for name, page in pages.items()
    }
    files["/axe.js"] = AXE_SCRIPT

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            static = self.path.startswith("/static/") and finders.find(self.path.removeprefix("/static/"))
            content = Path(static).read_bytes() if static else files.get(self.path, "").encode()
            self.send_response(200 if content else 204)
            self.send_header("Content-Type", f"{guess_type(self.path)[0]}; charset=utf-8")
            self.send_header("Cache-Control", "max-age=600")
            self.end_headers()
            self.wfile.write(content)

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def test_every_page_meets_the_standard(page, coordinator):
    pages = tour.every_page(coordinator)
    assert {template for template, _ in pages.values()} == page_templates()
    # Each template is looked at in its fullest scene. When pictures are wanted, it is in all of them.
    fullest = {
        template: name for name, (template, _) in sorted(pages.items(), key=lambda each: len(each[1][1]))
    }
    names = pages if os.environ.get("MATCHSITE_SCREENSHOTS") else fullest.values()
    faults = []
    with showing({name: text for name, (_, text) in pages.items()}) as address:
        for name in names:
            page.goto(f"{address}/{name}.html")
            faults += faults_of(page, name)
    assert faults == []
