"""Run as a kernel starts, this gives it the two habits of Google Colab's that widgets meet."""


def _behave_as_colab() -> None:
    import sys
    import threading
    from types import SimpleNamespace
    from typing import Any

    from ipykernel.comm import Comm

    # Its own module is always loaded, and anywidget asks it for a widget manager.
    output: Any = SimpleNamespace(
        enable_custom_widget_manager=lambda: None, _widgets=SimpleNamespace(_installed_url="none")
    )
    colab: Any = SimpleNamespace(output=output)
    sys.modules.update({"google.colab": colab, "google.colab.output": output})

    # What a background thread sends never reaches the page.
    send = Comm.send

    def send_from_the_main_thread(*arguments: Any, **options: Any) -> None:
        if threading.current_thread() is threading.main_thread():
            send(*arguments, **options)

    Comm.send = send_from_the_main_thread


_behave_as_colab()
