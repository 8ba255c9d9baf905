"""A far-away server, on this machine: a proxy that holds back whatever passes through it."""

import queue
import socket
import threading
import time
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit


class Proxy:
    """Passes on to `address`. `round_trip`, in seconds, can be changed at any time."""

    def __init__(self, address):
        self.round_trip = 0.0
        self._port = urlsplit(address).port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = [self._listener]
        self.address = address.replace(f":{self._port}/", f":{self._listener.getsockname()[1]}/")
        _start(self._accept)

    def close(self):
        for each in self._sockets:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()

    def _accept(self):
        while True:
            ends = self._listener.accept()[0], socket.create_connection(("127.0.0.1", self._port))
            self._sockets += ends
            for source, target in ends, ends[::-1]:
                source.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                held = queue.SimpleQueue()
                _start(self._read, source, held)
                _start(_write, held, target)

    def _read(self, source, held):
        try:
            while data := source.recv(1 << 16):
                held.put((time.monotonic() + self.round_trip / 2, data))
        finally:
            held.put(None)


def _write(held, target):
    for due, data in iter(held.get, None):
        time.sleep(max(0, due - time.monotonic()))
        target.sendall(data)
    target.shutdown(socket.SHUT_WR)


def _start(function, *arguments):
    def run():
        with suppress(OSError):  # One end has closed.
            function(*arguments)

    threading.Thread(target=run, daemon=True).start()


@contextmanager
def behind_a_proxy(notebook):
    """Open the notebook's page again through a Proxy, which is yielded, and afterwards without."""
    page, direct = notebook.page, notebook.page.url.partition("?")[0]

    def visit(address):
        page.evaluate("jupyterapp.commands.execute('docmanager:save').then(() => {})")
        page.goto(address)
        page.wait_for_function("aw.panel?.context?.path")
        page.evaluate("jupyterapp.restored")
        notebook.reset()

    token = page.evaluate("jupyterapp.serviceManager.serverSettings.token")
    proxy = Proxy(f"{direct}?token={token}")
    notebook.reset()
    try:
        visit(proxy.address)
        yield proxy
        proxy.round_trip = 0
        notebook.settle()
        notebook.reset()
        visit(direct)
    finally:
        proxy.close()
