"""The server's connection from a kernel to the browser."""

import asyncio
from typing import Any

from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection

_BRIEF_SECONDS = 0.1


class QuickConnection(ZMQChannelsWebsocketConnection):
    """Takes two delays out of a widget's answer, which is "busy", the picture, and "idle".

    Nagle's algorithm is off. It would hold the picture back until "busy" is acknowledged, and the
    other end puts that off: for 40 ms on Linux.

    A control's "busy" is passed on only if it lasts. JupyterLab would repaint its indicators
    for it, ahead of the picture. "Idle" always goes, since ipywidgets paces a slider by it.
    """

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self._held: dict[str, asyncio.TimerHandle] = {}

    def connect(self) -> Any:
        self.websocket_handler.set_nodelay(True)
        return super().connect()

    def disconnect(self) -> Any:
        while self._held:
            self._held.popitem()[1].cancel()
        return super().disconnect()

    def handle_outgoing_message(self, stream: str, outgoing_msg: list[Any]) -> None:
        send = super().handle_outgoing_message
        request, state = self._status_for_a_control(outgoing_msg)
        if timer := self._held.pop(request, None):
            timer.cancel()
        if state == "busy":
            loop = asyncio.get_running_loop()
            self._held[request] = loop.call_later(_BRIEF_SECONDS, send, stream, outgoing_msg)
        else:
            send(stream, outgoing_msg)

    def _status_for_a_control(self, message: list[Any]) -> tuple[str, str]:
        """The id of the control's message and the kernel's state, or else two empty strings."""
        _, (_, header, parent, _, content, *_) = self.session.feed_identities(message)
        if self.session.unpack(header).get("msg_type") == "status":
            request = self.session.unpack(parent)
            if request.get("msg_type") == "comm_msg":
                return request["msg_id"], self.session.unpack(content)["execution_state"]
        return "", ""
