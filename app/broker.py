"""The queue. A message only tells a worker to look at a job; PostgreSQL is the record."""

import json
import logging
import math
import time
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

import redis
from celery import Celery
from kombu import Queue
from kombu.exceptions import KombuError

SOLVE_TASK = "lotsmith.solve"
BROKER_ERRORS = (redis.RedisError, KombuError, OSError)
TIMEOUT_SECONDS = 2
PAUSE_SECONDS = 5

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Message:
    job_id: UUID
    published_at: datetime


class Broker:
    def __init__(self, url: str, queue: str) -> None:
        self.celery = _celery(url, queue)
        self._queue = queue
        self._redis = redis.Redis.from_url(
            url.replace("redis+socket://", "unix://", 1).replace("virtual_host=", "db="),
            socket_timeout=TIMEOUT_SECONDS,
            socket_connect_timeout=TIMEOUT_SECONDS,
            retry=None,
        )
        self._failed_at = -math.inf

    def publish(self, messages: Iterable[Message]) -> None:
        """Never raises, and spares later callers the wait after a failure: the sweeper publishes what is missing."""
        if time.monotonic() - self._failed_at < PAUSE_SECONDS:
            return
        for message in messages:
            headers = {"published_at": message.published_at.isoformat()}
            try:
                self.celery.send_task(SOLVE_TASK, args=[str(message.job_id)], headers=headers, retry=False)
            except Exception as error:  # The job is committed, so no fault of the client library may undo its 202.
                self._failed_at = time.monotonic()
                log.warning("Could not publish; will try again", extra={"job_id": message.job_id, "cause": error})
                return

    def next_published_at(self) -> datetime | None:
        """When the message at the head of the queue was published; None if there is none. Raises if Redis is down."""
        head = self._redis.lindex(self._queue, -1)
        self._failed_at = -math.inf
        try:
            return datetime.fromisoformat(json.loads(head)["headers"]["published_at"])  # type: ignore[arg-type]
        except (TypeError, KeyError, ValueError):
            return None

    def ping(self) -> None:
        self._redis.ping()

    def close(self) -> None:
        self._redis.close()
        self.celery.close()


def _celery(url: str, queue: str) -> Celery:
    celery = Celery("lotsmith", broker=url, set_as_current=False)
    celery.conf.update(
        task_default_queue=queue,
        task_queues=[Queue(queue, no_ack=True)],  # The earliest acknowledgement: Redis never delivers twice.
        task_ignore_result=True,
        worker_enable_remote_control=False,
        broker_connection_timeout=TIMEOUT_SECONDS,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        broker_transport_options={
            "socket_timeout": TIMEOUT_SECONDS,
            "socket_connect_timeout": TIMEOUT_SECONDS,
            "health_check_interval": 5,
            "max_retries": 0,
        },
    )
    return celery
