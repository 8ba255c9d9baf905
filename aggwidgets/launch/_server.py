"""How Jupyter's server is set up for the lessons: by `aggwidgets lab`, and on Binder.

It is all given to the one server, and none of it is written to the user's Jupyter settings.
"""

import asyncio
from datetime import UTC, datetime, timedelta
from pathlib import Path

from ipykernel.kernelspec import KERNEL_NAME, RESOURCES, get_kernel_dict
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_server.serverapp import ServerApp

from . import _kernel
from ._connection import QuickConnection
from ._reopening import Reopening

# A page saves within 0.4 s of an edit, or 1 s if it is hidden: see saving.js.
_QUIET = timedelta(seconds=1.5)
_LONGEST_WAIT = timedelta(seconds=10)


def settings() -> dict[str, dict[str, str]]:
    """Jupyter's settings, by class and name."""
    return {
        "ServerApp": {
            "kernel_spec_manager_class": _dotted(OwnPython),
            "contents_manager_class": _dotted(Reopening),
            "kernel_websocket_connection_class": _dotted(QuickConnection),
        },
        "LabApp": {"extra_labextensions_path": str(Path(__file__).with_name("_extensions"))},
    }


def _dotted(cls: type) -> str:
    return f"{cls.__module__}.{cls.__name__}"


class OwnPython(KernelSpecManager):
    """Makes "python3" the running interpreter, the one sure to have aggwidgets.

    The user's own "python3" kernelspec would otherwise win, and may name any Python at all.
    """

    def find_kernel_specs(self) -> dict[str, str]:
        return {**super().find_kernel_specs(), KERNEL_NAME: str(RESOURCES)}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        if kernel_name.lower() != KERNEL_NAME:
            return super().get_kernel_spec(kernel_name)
        spec = get_kernel_dict(extra_arguments=[f"--ext={_kernel.__name__}"])
        # Without this, the debugger warns of frozen modules each time that a kernel starts.
        quiet = {"env": {"PYDEVD_DISABLE_FILE_VALIDATION": "1"}}
        return KernelSpec(resource_dir=str(RESOURCES), **(spec | quiet))


class PatientServer(ServerApp):
    """Before it stops, it lets the open pages save what was typed a moment ago."""

    def stop(self, from_signal: bool = False) -> None:
        if not hasattr(self, "io_loop"):
            super().stop(from_signal)
        else:  # This may be a signal handler, or another thread.
            loop = self.io_loop.asyncio_loop  # type: ignore[attr-defined]
            asyncio.run_coroutine_threadsafe(self._stop_when_quiet(), loop)

    async def _stop_when_quiet(self) -> None:
        asked = datetime.now(UTC)
        while (now := datetime.now(UTC)) < asked + _LONGEST_WAIT:
            if now > max(asked, self.web_app.settings.get("api_last_activity", asked)) + _QUIET:
                break
            await asyncio.sleep(0.1)
        if not self._stopping:  # Ctrl-C may have been pressed twice.
            super().stop()
