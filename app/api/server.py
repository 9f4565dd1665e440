"""Running the API under uvicorn."""

import socket
from contextlib import closing
from types import FrameType

import uvicorn

from app.api.factory import create_app
from app.api.listening import check_exposure
from app.api.waiting import Changes
from app.processes import collect_garbage_rarely
from app.service import Service
from app.settings import Settings


class _Server(uvicorn.Server):
    """Ends long polls and event streams at once when asked to stop, instead of waiting for them."""

    changes: Changes

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self.changes.close()
        super().handle_exit(sig, frame)


def run_api(settings: Settings, listener: socket.socket) -> None:
    with closing(Service(settings)) as service:
        check_exposure(service, listener)
        app = create_app(service)
        config = uvicorn.Config(
            app,
            log_config=None,
            access_log=settings.log_level == "DEBUG",
            server_header=False,
            ws="none",
            timeout_keep_alive=75,
            timeout_graceful_shutdown=5,
        )
        server = _Server(config)
        server.changes = app.state.changes
        collect_garbage_rarely()
        server.run(sockets=[listener])
