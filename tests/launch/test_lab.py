"""`aggwidgets lab`, started as a student would start it. The browser tests look at its pages."""

import json
import os
import signal
import subprocess
import sys
import time
import urllib.error
import urllib.request

import psutil
import pytest
from jupyter_client import BlockingKernelClient

from aggwidgets import InputError
from aggwidgets.cli._lessons import run_lab
from aggwidgets.course import check
from aggwidgets.course.record._log import SWITCH
from aggwidgets.launch._copying import copy_lessons
from aggwidgets.launch._lab import landing, split_arguments
from aggwidgets.launch._server import OwnPython


@pytest.mark.parametrize(
    ("words", "folder", "options"),
    [
        ([], None, []),
        (["--port", "8899"], None, ["--port=8899"]),
        (["--no-browser", "a b"], "a b", ["--no-browser"]),
        (["a", "--debug", "--ip=127.0.0.1"], "a", ["--debug", "--ip=127.0.0.1"]),
    ],
)
def test_the_folder_is_told_from_jupyters_options(words, folder, options):
    assert split_arguments(words) == (folder, options)


def test_an_unquoted_name_with_a_space_is_refused():
    with pytest.raises(InputError, match="quotes"):
        split_arguments(["my", "lessons"])


def test_ipywidgets_7_is_refused_before_anything_is_copied(tmp_path, monkeypatch):
    monkeypatch.setattr("aggwidgets.launch._lab.version", {"ipywidgets": "7.7.1"}.get)
    with pytest.raises(InputError, match=r"ipywidgets 7\.7\.1\. Upgrade"):
        run_lab([str(tmp_path / "lessons")])
    assert not (tmp_path / "lessons").exists()


def test_lab_opens_where_the_student_left_off_and_still_does_after_an_upgrade(
    tmp_path, monkeypatch
):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    monkeypatch.delenv(SWITCH)
    home = tmp_path / "lessons"
    assert landing(copy_lessons(home)) == "00_tour.ipynb"
    for course in "", "edition-2/":
        monkeypatch.chdir(home / course)
        check("read-a-photograph", 0)
        assert landing(copy_lessons(home)) == f"{course}01_the_process.ipynb"
        (home / course / "00_tour.ipynb").write_bytes(b"Another edition's, worked on")
        assert landing(copy_lessons(home)).startswith("edition-")
        assert landing(copy_lessons(home)).endswith("/01_the_process.ipynb")


def test_lab_opens_the_lesson_that_was_last_worked_in(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    home = copy_lessons(tmp_path / "lessons").course
    marked = {"aggwidgets": {"version": 1, "place": "c4"}}
    for day, (number, metadata) in enumerate([("07", marked), ("03", marked), ("09", {"a": 1})]):
        (path,) = home.glob(f"{number}_*")
        notebook = json.loads(path.read_bytes())
        notebook["metadata"] |= metadata
        path.write_text(json.dumps(notebook), encoding="utf-8")
        os.utime(path, (86_400 * day,) * 2)
    assert landing(copy_lessons(home)).startswith("03_")


def ask(server, path, *, token=True, body=None):
    headers = {"Authorization": f"token {server['token']}"} if token else {}
    request = urllib.request.Request(server["url"] + path, body, headers)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(request, timeout=60) as reply:
        return json.load(reply)


def started(process, runtime):
    """The server's own record of its address and token, once it answers."""
    deadline = time.monotonic() + 120
    while process.poll() is None and time.monotonic() < deadline:
        try:
            (record,) = runtime.glob("jpserver-*.json")
            server = json.loads(record.read_text(encoding="utf-8"))
            ask(server, "api/status")
        except (ValueError, OSError):
            time.sleep(0.1)
        else:
            return server
    pytest.fail("JupyterLab didn't start")


def wait_until_ready(connection_file):
    client = BlockingKernelClient(connection_file=str(connection_file))
    client.load_connection_file()
    try:
        client.kernel_info(reply=True, timeout=60)
    finally:
        client.shell_channel.close()


@pytest.mark.skipif(os.name == "nt", reason="Windows can't send these signals to one process")
@pytest.mark.parametrize(
    "stop",
    [signal.SIGINT, pytest.param(signal.SIGTERM, marks=pytest.mark.slow)],
    ids=lambda stop: stop.name,
)
def test_lab_serves_the_tour_on_our_python_and_stops_cleanly(tmp_path, stop):
    home = tmp_path / "élève A"
    rival = home / "kernels" / "python3" / "kernel.json"
    rival.parent.mkdir(parents=True)
    spec = {"argv": ["another-python", "{connection_file}"], "display_name": "Rival"}
    rival.write_text(json.dumps(spec), encoding="utf-8")
    folders = {f"JUPYTER_{name}": str(home) for name in ("PATH", "DATA_DIR", "CONFIG_DIR")}
    process = subprocess.Popen(
        [sys.executable, "-m", "aggwidgets", "lab", "--no-browser", "--port", "0"],
        cwd=home,
        env={**os.environ, **folders, "JUPYTER_RUNTIME_DIR": str(home / "runtime"), "PATH": ""},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
    )
    try:
        server = started(process, home / "runtime")
        assert server["hostname"] == "localhost"
        with pytest.raises(urllib.error.HTTPError, match="403"):
            ask(server, "api/contents", token=False)
        assert (home / "aggwidgets-lessons").samefile(server["root_dir"])
        tour = ask(server, "api/contents/00_tour.ipynb")["content"]
        assert all(c["metadata"]["trusted"] for c in tour["cells"] if c["cell_type"] == "code")
        kernel_id = ask(server, "api/kernels", body=b'{"name": "python3"}')["id"]
        wait_until_ready(home / "runtime" / f"kernel-{kernel_id}.json")
        children = psutil.Process(process.pid).children()
        (kernel,) = (child for child in children if "ipykernel_launcher" in child.cmdline())
        assert kernel.cmdline()[0] == sys.executable
        process.send_signal(stop)
        log = process.communicate(timeout=60)[1]
    finally:
        process.kill()
    assert process.returncode == 0
    assert "/lab/tree/00_tour.ipynb?token=" in log
    assert "Traceback" not in log
    assert not kernel.is_running()
    assert not list((home / "runtime").glob("jpserver-*"))


def test_the_kernels_debugger_starts_without_a_warning():
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PYDEVD")}
    environment |= OwnPython().get_kernel_spec("python3").env
    command = [sys.executable, "-c", "import ipykernel.debugger"]
    assert subprocess.run(command, env=environment, capture_output=True, check=True).stderr == b""
