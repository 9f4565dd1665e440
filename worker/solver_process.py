"""The solver process: it solves one order after another, and exits when its parent does.

Each message is a line: a word, a space and JSON. In come `job` (its id), `start` (a plan), `order` and `stop`. Out go
`ready`, then for each order any number of `progress` and `plan`, and one of `result`, `refused` and `error`.
"""

import json
import logging
import os
import queue
import signal
import sys
import threading

from pydantic import BaseModel

import lotsmith
from app.logs import configure_logging
from app.processes import collect_garbage_rarely, end_with_parent
from app.settings import load_settings

NICENESS = 10
"""The API and the database come first on a shared machine."""

log = logging.getLogger("worker.solver_process")
Request = tuple[dict[bytes, bytes], threading.Event]


class Outbox:
    """Takes over standard output, and sends whatever native code prints there to standard error."""

    def __init__(self) -> None:
        self._pipe = os.fdopen(os.dup(1), "wb")
        self._lock = threading.Lock()
        os.dup2(2, 1)

    def send(self, word: str, content: BaseModel | str) -> None:
        text = json.dumps(content) if isinstance(content, str) else content.model_dump_json()
        with self._lock:
            self._pipe.write(f"{word} {text}\n".encode())
            self._pipe.flush()


def main() -> None:
    end_with_parent(signal.SIGKILL)
    for number in (signal.SIGINT, signal.SIGTERM):  # The worker decides how a solve ends.
        signal.signal(number, signal.SIG_IGN)
    os.nice(NICENESS)
    settings, outbox = load_settings(), Outbox()
    configure_logging(settings.log_level)
    requests: queue.SimpleQueue[Request] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[requests], daemon=True).start()
    lotsmith.warm_up()
    collect_garbage_rarely()
    outbox.send("ready", "")
    while True:
        _solve(*requests.get(), settings.limits, outbox)


def _listen(requests: queue.SimpleQueue[Request]) -> None:
    parts: dict[bytes, bytes] = {}
    stop = threading.Event()
    for line in sys.stdin.buffer:
        word, _, parts[word] = line.partition(b" ")
        if word == b"stop":
            stop.set()
        elif word == b"order":
            stop = threading.Event()
            requests.put((parts, stop))
            parts = {}
    os._exit(0)


def _solve(parts: dict[bytes, bytes], stop: threading.Event, limits: lotsmith.Limits, outbox: Outbox) -> None:
    try:
        result = lotsmith.solve(
            lotsmith.Order.model_validate_json(parts[b"order"]),
            start=lotsmith.Outcome.model_validate_json(parts[b"start"]) if b"start" in parts else None,
            stop=stop.is_set,
            on_progress=lambda progress: outbox.send("progress", progress),
            on_plan=lambda plan: outbox.send("plan", plan),
            limits=limits,
        )
    except lotsmith.InputError as error:
        outbox.send("refused", str(error))
    except Exception as error:
        log.exception("The solver raised an error", extra={"job_id": json.loads(parts[b"job"])})
        outbox.send("error", f"The solver raised {error!r}"[:1000])
    else:
        outbox.send("result", result)


if __name__ == "__main__":
    main()
