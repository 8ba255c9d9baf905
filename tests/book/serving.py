import threading
from contextlib import contextmanager, suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def copyfile(self, source, target):
        self.server.sent.append(Path(getattr(source, "name", "")))
        with suppress(ConnectionError):  # The reader has gone on to another page.
            super().copyfile(source, target)


@contextmanager
def serving(folder, sent=None):
    """Serves as `python -m http.server` would, at the address yielded. `sent` gets each file."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=folder)) as server:
        server.sent = [] if sent is None else sent
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()
