"""The API's socket, and the rule that a service without keys stays on loopback."""

import socket

from app.access.loopback import is_loopback
from app.errors import SetupError
from app.service import Service
from app.store.schema import schema_fault


def listen(host: str, port: int) -> socket.socket:
    try:
        choices = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, _, _, _, address = min(choices, key=lambda choice: choice[0] != socket.AF_INET)
        return socket.create_server(address, family=family, backlog=2048)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise SetupError(f"Cannot listen on {host} port {port}: {cause.partition(' (')[0]}") from None


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def check_exposure(service: Service, listener: socket.socket) -> None:
    host = listener.getsockname()[0]
    if is_loopback(host):
        return
    if fault := schema_fault(service.database):
        raise SetupError(fault)
    if not service.keys.enabled():
        raise SetupError(
            f"Refusing to listen on {host}: there are no API keys, so anyone could use the service. "
            "Make one with `lotsmith keys create`, or stay on loopback (127.0.0.1)."
        )
