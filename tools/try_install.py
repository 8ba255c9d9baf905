"""Install aggwidgets as a user would, away from the checkout, and use it in Chromium.

python -m tools.try_install wheel
python -m tools.try_install sdist --also "ipykernel<7"
python -m tools.try_install git
python -m tools.try_install colab --python python3.13
"""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import urlsplit

from tests.browser.harness import jupyterlab

from .colab import trial as colab

ROOT = Path(__file__).resolve().parent.parent


def source(kind: str, scratch: Path) -> str:
    """What pip is given. The git URL has what is committed, and the others the files on disk."""
    if kind == "git":
        return f"git+{ROOT.as_uri()}"
    build = [sys.executable, "-m", "build", f"--{kind}", "--outdir", scratch / "dist", ROOT]
    subprocess.run(build, check=True, stdout=subprocess.DEVNULL)
    return str(next((scratch / "dist").iterdir()))


def install(python: str, requirements: Sequence[str], folder: Path) -> Path:
    """The Python of a new environment."""
    subprocess.run([python, "-m", "venv", folder], check=True)
    inside = folder / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    subprocess.run(
        [inside, "-m", "pip", "install", "--quiet", *requirements], check=True, cwd=folder
    )
    return inside


def use(program: Sequence[str]) -> None:
    """Run the tour and every widget, as `aggwidgets lab` serves them."""
    with jupyterlab("00_tour.ipynb", program=program) as notebook:
        addresses: list[str] = []
        notebook.page.on("request", lambda request: addresses.append(request.url))
        assert notebook.landing == "00_tour.ipynb"
        assert all((notebook.folder / x.name).is_file() for x in ROOT.glob("lessons/*.ipynb"))

        notebook.run_all()
        assert not Path(notebook.value("aw.__file__")).is_relative_to(ROOT)

        notebook.reset()
        plot = notebook.show('aw.MomentPlot(N=100, reveal="all")')
        before = plot.picture
        plot.slide("merges t", 90)
        assert "t=90" in plot.code
        assert plot.picture != before
        assert plot.download("png")[1].startswith(b"\x89PNG")

        notebook.reset()
        widgets = notebook.value("[x for x in aw.__all__ if hasattr(getattr(aw, x), 'observe')]")
        assert widgets
        for name in widgets:
            shown = notebook.show(f"aw.{name}()")
            assert "<svg" in shown.picture, name

        hosts = {urlsplit(url).hostname for url in addresses if url.startswith("http")}
        assert hosts == {"127.0.0.1"}, f"The page needs the network: {hosts}"


def main() -> None:
    parser = argparse.ArgumentParser(description=str(__doc__).splitlines()[0])
    parser.add_argument("kind", choices=["wheel", "sdist", "git", "colab"])
    parser.add_argument("--also", action="append", default=[], metavar="REQUIREMENT")
    parser.add_argument("--python", default=sys.executable, help="default: this one")
    parser.add_argument("--lessons", default="*", metavar="PATTERN", help="those that colab runs")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(" élève files", ignore_cleanup_errors=True) as name:
        scratch = Path(name)
        if arguments.kind == "colab":
            wanted = ["--requirement", str(colab.VERSIONS), *arguments.also]
            python = install(arguments.python, wanted, scratch / "venv")
            colab.use(python, Path(source("wheel", scratch)), scratch, arguments.lessons)
        else:
            wanted = [source(arguments.kind, scratch), *arguments.also]
            python = install(arguments.python, wanted, scratch / "venv")
            use([str(python.with_name("aggwidgets"))])
    print(f"{arguments.kind}: it installs, and the tour and every widget work.")


if __name__ == "__main__":
    main()
