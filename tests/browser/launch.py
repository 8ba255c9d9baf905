"""Start `aggwidgets lab` and Chromium, each with settings of its own, and end them afterwards."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

# With no graphics card, Chromium would emulate one, on the cores that the kernel needs.
_FLAGS = ["--no-sandbox", "--disable-gpu"]
_SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},
}
_open = []


class NoChromiumError(RuntimeError):
    pass


def launch_options(playwright):
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    places = [*map(shutil.which, names), playwright.chromium.executable_path]
    if chosen := os.environ.get("AGGWIDGETS_CHROMIUM"):
        places = [chosen]
    path = next((place for place in places if place and Path(place).is_file()), None)
    if path is None:
        raise NoChromiumError(
            "No Chromium was found. Get it with `python -m playwright install chromium` or "
            "your system's package manager, or set AGGWIDGETS_CHROMIUM to its path."
        )
    return {"executable_path": path, "args": _FLAGS}


@contextmanager
def chromium():
    """A browser. One that is open already is shared, since Playwright can't be started twice."""
    if _open:
        yield _open[0]
        return
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(**launch_options(playwright))
        _open.append(browser)
        try:
            yield browser
        finally:
            _open.pop().close()


@contextmanager
def lab_server(home, program=None, options=(), files=None, port=None):
    """Serve the lessons from a copy in `home`. Yields the address, with its token.

    `program` is the command that starts aggwidgets, if not the one in this environment.
    `options` are for Jupyter, and `files` are put in the folder first.
    """
    (home / "lessons").mkdir(exist_ok=True)
    for name, content in (files or {}).items():
        (home / "lessons" / name).write_bytes(content)
    for plugin, values in _SETTINGS.items():
        file = home / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(values), encoding="utf-8")
    program = program or [sys.executable, "-m", "aggwidgets"]
    command = [*program, "lab", str(home / "lessons"), "--LabApp.expose_app_in_browser=True"]
    with jupyter_server(home, [*command, *options], port) as address:
        yield address


def environment_in(home):
    """Environment variables that keep Jupyter's and IPython's own files in `home`."""
    folders = {
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "IPYTHONDIR": "ipython",
    }
    return {**os.environ, **{name: str(home / to) for name, to in folders.items()}}


@contextmanager
def jupyter_server(home, command, port=None):
    """Run a command that starts a Jupyter server. Yields the address, with its token."""
    command = [*command, "--no-browser", f"--port={port or _free_port()}"]
    environment = environment_in(home)
    log = home / "server.log"
    with log.open("wb") as output:
        server = psutil.Popen(
            command, env=environment, stdin=subprocess.DEVNULL, stdout=output, stderr=output
        )
    try:
        yield _address(server, home / "runtime", log)
    finally:
        _end(server)


def _free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _address(server, runtime, log):
    deadline = time.monotonic() + 120
    while server.poll() is None and time.monotonic() < deadline:
        for file in runtime.glob("*server-*.json"):
            with suppress(ValueError, OSError):  # Half written, or not yet listening.
                about = json.loads(file.read_text(encoding="utf-8"))
                socket.create_connection(("127.0.0.1", about["port"]), timeout=1).close()
                return f"http://127.0.0.1:{about['port']}/?token={about['token']}"
        time.sleep(0.1)
    raise RuntimeError(f"Jupyter didn't start:\n{log.read_text('utf-8', errors='replace')}")


def _end(server):
    family = [server, *server.children(recursive=True)] if server.poll() is None else []
    for process in family:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    server.wait()
