"""A playground, served from loopback to a browser that can resolve no other host.

`python -m tests.playground.serving [FOLDER]` measures how long its answers take, and saves screenshots in the folder.
"""

import os
import sys
import tempfile
import threading
import time
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from prover.exercises.kinds import KINDS, make_exercise
from prover.playground.site import write_site
from tests.explain.browser import chromium
from tests.oracle import EXAMPLES, ROOT

PYODIDE = Path(os.environ.get("REFUTE_PYODIDE") or ROOT / ".venv" / "node_modules" / "pyodide")
PATIENCE = 180_000  # milliseconds


class Handler(SimpleHTTPRequestHandler):
    def log_request(self, *_):
        self.server.requests.append(f"{self.command} {self.path}")


@contextmanager
def playground():
    """A page, the address of the site, and the list of the requests that reach its server."""
    with tempfile.TemporaryDirectory() as folder:
        write_site(Path(folder), str(PYODIDE), None)
        with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
            server.requests = []
            threading.Thread(target=server.serve_forever, daemon=True).start()
            try:
                with chromium("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1") as browser:
                    page = browser.new_page(viewport={"width": 1200, "height": 720})
                    page.set_default_timeout(PATIENCE)
                    yield page, f"http://127.0.0.1:{server.server_port}/", server.requests
            finally:
                server.shutdown()


def seconds(page, act, result):
    start = time.monotonic()
    act()
    page.wait_for_function("(selector) => document.querySelector(selector)", arg=result, polling=10)
    return time.monotonic() - start


def measure(page, address):
    print(f"first answer: {seconds(page, lambda: page.goto(address), '#explanation .refute'):.1f} s")
    problems = {path.name: path.read_text() for path in sorted(EXAMPLES.glob("*.txt"))}
    exercises = {name: make_exercise(name, 1) for name in KINDS}
    times = {"explain": {}, "step": {}, "grade": {}}
    for name, text in (problems | {name: each.problem for name, each in exercises.items()}).items():
        page.fill("#problem", text)
        times["explain"][name] = seconds(page, lambda: page.click("#explain-tab"), "#explanation .refute")
        times["step"][name] = seconds(page, lambda: page.click("#step-tab"), "#trace .refute")
        if name in exercises:
            page.click("#grade-tab")
            page.fill("#answer", "\n".join(exercises[name].answer))
            times["grade"][name] = seconds(page, lambda: page.click("#check"), "#feedback.correct p")
    for view, taken in times.items():
        slowest, median = max(taken, key=taken.get), sorted(taken.values())[len(taken) // 2]
        print(f"{view}, {len(taken)} problems: median {median:.2f} s, slowest {taken[slowest]:.2f} s ({slowest})")
    print(f"load average: {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")


def photograph(page, folder):
    def shoot(name, result):
        page.wait_for_selector(result)
        page.wait_for_selector("#status:empty", state="attached")
        for size, width, height in (("phone", 375, 700), ("wide", 1200, 560)):
            page.set_viewport_size({"width": width, "height": height})
            page.screenshot(path=folder / f"{name}-{size}.png", full_page=True)

    page.select_option("#example", label="budget.txt")
    page.click("#explain-tab")
    shoot("explain", "#explanation .refute")
    page.click("#grade-tab")
    page.fill("#answer", "5: x <= -2   by budget + 2*order\n6: 0 <= -2   by 5 + shelf")
    page.click("#hint")
    shoot("grade", "#feedback p")
    page.select_option("#example", label="three-lines.txt")
    page.click("#step-tab")
    shoot("step", "#options button")


if __name__ == "__main__":
    with playground() as (page, address, _):
        measure(page, address)
        for folder in sys.argv[1:]:
            photograph(page, Path(folder))
