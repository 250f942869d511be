"""Large files that are cheap to make, and a web server on loopback for external calls."""
import functools
import json
import os
import threading
import time
import wave
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from .runner import MB, Story

SCENE = "Got 7.\n"
SAVES = Path(__file__).parents[2] / "tests/fixtures/saves"


def padded(size: int, start: str, end: str) -> str:
    """A text of `size` bytes, most of them in a comment that `start` opens and `end` closes."""
    return start + ("padding " * 15 + "\n") * (size // 121 - 1) + end


def package(entries: int = 1, zeros_megabytes: int = 0, source: str = SCENE) -> Story:
    def write(path: Path) -> None:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("main.rea", source)
            for index in range(1, entries):
                archive.writestr(f"assets/{index}.txt", "", zipfile.ZIP_STORED)
            if zeros_megabytes:
                with archive.open("assets/zeros.bin", "w", force_zip64=True) as entry:
                    for _ in range(zeros_megabytes):
                        entry.write(bytes(MB))

    return Story({"story.reast": write})


def locked_file(megabytes: int) -> Story:
    def write(path: Path) -> None:
        with wave.open(str(path), "wb") as sound:
            sound.setparams((1, 2, 8000, 0, "NONE", ""))
            sound.writeframes(bytes(16_000))
        os.truncate(path, megabytes * MB)

    text = 'Knock.\n{lock type="soft", key="oak" begin}\n[?Hum < hum.wav]\n{end lock}\n'
    manifest = json.dumps({"id": "6f1c1f0e-5b7a-4c3d-9e2f-0a1b2c3d4e5f", "parts": ["main.rea"]})
    return Story({".": lambda _: None, "manifest.json": manifest, "main.rea": text, "hum.wav": write})


def saved(megabytes: int) -> Story:
    """A story that loads a save, which spaces make this large."""
    def write(path: Path) -> None:
        with path.open("w") as file:
            file.write((SAVES / "version-1.json").read_text())
            for _ in range(megabytes):
                file.write(" " * MB)

    return Story({"story.rea": (SAVES / "story.rea").read_text(), "save.json": write}, ":load save.json\n")


class Replier(BaseHTTPRequestHandler):
    """Replies `{"n": 7}`, as large, deep or late as the query's `bytes`, `levels` or `wait` asks."""

    def do_GET(self) -> None:
        query = dict(parse_qsl(urlsplit(self.path).query))
        inner = int(query.get("levels", 1)) - 1
        body = f'{{"n": 7, "deep": {"[" * inner}0{"]" * inner}}}'.ljust(int(query.get("bytes", 0)))
        time.sleep(int(query.get("wait", 0)))
        try:
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body.encode())
        except ConnectionError:
            pass  # The program hangs up on a reply that passes a limit.

    def log_message(self, format: str, *args: object) -> None:
        """Keeps requests out of the report."""


@functools.cache
def address() -> str:
    server = ThreadingHTTPServer(("127.0.0.1", 0), Replier)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return f"http://127.0.0.1:{server.server_port}/"


def calling(parameters: str, times: int = 1) -> Story:
    """A story that prints the `n` of its last call's reply. `i` counts its calls."""
    endpoint = {"alias": "mock", "url": address(), "params": ["bytes", "levels", "wait", "text"]}
    text = (
        f'{{set i = 0}}{{while i < {times} begin}}{{set a.r = fetch("mock", {parameters})}}'
        '{set i = i + 1}{end while}\nGot {a.r ? a.r.n : "nothing"}.\n'
    )
    manifest = json.dumps({"parts": ["main.rea"], "allowed_urls": [endpoint]})
    return Story({".": lambda _: None, "manifest.json": manifest, "main.rea": text})
