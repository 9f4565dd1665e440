"""Why the service refuses something. Refused input is `lotsmith.InputError`; the rest is here."""

from typing import ClassVar


class SetupError(Exception):
    """The service cannot start as it is set up. The message says what to change."""


class Refusal(Exception):
    """A request that is refused, with the HTTP status and headers that say so."""

    status: ClassVar[int] = 400
    headers: ClassVar[dict[str, str]] = {}


class Unauthorized(Refusal):
    status = 401
    headers = {"WWW-Authenticate": "Bearer"}


class Forbidden(Refusal):
    status = 403


class NotFound(Refusal):
    status = 404


class Conflict(Refusal):
    status = 409


class UnsupportedType(Refusal):
    status = 415


class QueueFull(Refusal):
    status = 429
    headers = {"Retry-After": "10"}
