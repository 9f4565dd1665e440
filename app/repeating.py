"""A background thread that does one thing again and again, whatever goes wrong."""

import logging
import threading
from collections.abc import Callable

from app.broker import BROKER_ERRORS
from app.store.database import DATABASE_DOWN, cause_of

log = logging.getLogger(__name__)


class Repeating:
    """Runs `action` every `seconds` for as long as its `with` block lasts. An outage is logged once."""

    def __init__(self, name: str, seconds: float, action: Callable[[], None]) -> None:
        self._seconds, self._action = seconds, action
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)

    def __enter__(self) -> None:
        self._thread.start()

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._thread.join(timeout=1)

    def _run(self) -> None:
        last_cause = None
        while not self._ended.is_set():
            cause = None
            try:
                self._action()
            except Exception as error:
                cause = cause_of(error)
                if cause != last_cause:
                    expected = isinstance(error, DATABASE_DOWN + BROKER_ERRORS)
                    log.warning("The %s must wait", self._thread.name, extra={"cause": cause}, exc_info=not expected)
            last_cause = cause
            self._ended.wait(self._seconds)
