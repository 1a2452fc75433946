import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest

from benchmarks import scoring
from benchmarks.catalogue import CATALOGUE


@pytest.fixture(autouse=True)
def publisher(tmp_path, monkeypatch):
    """A server on loopback in the place of every publisher, so that no test can reach a real one."""
    files, asked = {}, []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(name := self.path[1:])
            if name not in files:
                return self.send_error(404)
            self.send_response(200)
            self.send_header("Content-Length", len(files[name]) + site.bytes_withheld)
            self.end_headers()
            self.wfile.write(files[name])

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        address = f"http://127.0.0.1:{server.server_port}/"
        catalogue = {name: replace(one, url=address + one.file_name) for name, one in CATALOGUE.items()}
        site = SimpleNamespace(files=files, asked=asked, catalogue=catalogue, server=server, bytes_withheld=0)
        monkeypatch.setattr(scoring, "CATALOGUE", catalogue)
        monkeypatch.setattr(scoring, "_BESIDE_THE_CLONE", tmp_path / "absent")
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "*")
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield site
        server.shutdown()
