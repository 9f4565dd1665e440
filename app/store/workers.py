"""Which workers are alive."""

import socket
from datetime import timedelta

from sqlalchemy import delete, func
from sqlalchemy.dialects.postgresql import insert

from app.store.database import Database
from app.store.tables import workers


def worker_name(pid: int) -> str:
    return f"{socket.gethostname()}:{pid}"


def announce(database: Database, name: str) -> None:
    upsert = insert(workers).on_conflict_do_update(index_elements=["name"], set_={"heartbeat_at": func.now()})
    with database.read() as connection:
        connection.execute(upsert, {"name": name})


def withdraw(database: Database, name: str) -> None:
    with database.read() as connection:
        connection.execute(delete(workers).where(workers.c.name == name))


def forget_silent(database: Database, silence: timedelta) -> None:
    with database.read() as connection:
        connection.execute(delete(workers).where(workers.c.heartbeat_at < func.now() - silence))
