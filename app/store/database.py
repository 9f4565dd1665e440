"""Connections to PostgreSQL. Each is held for one short transaction or one read."""

import secrets
from contextlib import AbstractContextManager
from typing import Any

import psycopg
from sqlalchemy import Connection, create_engine, event, exc, select
from sqlalchemy.dialects.postgresql import insert

from app.store.tables import facts

DATABASE_DOWN = (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError)

CONNECT_OPTIONS: dict[str, Any] = {
    "client_encoding": "UTF8",
    "connect_timeout": 3,
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    "tcp_user_timeout": 20_000,
    "fallback_application_name": "lotsmith",
}


class Database:
    def __init__(self, url: str) -> None:
        self.url = "postgresql://" + url.partition("://")[2]
        self._engine = create_engine(
            "postgresql+psycopg://",
            creator=lambda: psycopg.connect(self.url, **CONNECT_OPTIONS),
            isolation_level="AUTOCOMMIT",
            pool_size=10,
            max_overflow=0,
            pool_timeout=15,
            pool_pre_ping=True,
            pool_use_lifo=True,
            hide_parameters=True,
        )
        event.listen(self._engine, "connect", _set_up_session)
        self._transactions = self._engine.execution_options(isolation_level="READ COMMITTED")

    def read(self) -> Connection:
        """A connection on which each statement stands alone."""
        return self._engine.connect()

    def transaction(self) -> AbstractContextManager[Connection]:
        return self._transactions.begin()

    def remember(self, name: str, value: str) -> str:
        """Store `value` unless `name` has one already, and return the one that stands."""
        with self.read() as connection:
            connection.execute(insert(facts).values(name=name, value=value).on_conflict_do_nothing())
            return connection.execute(select(facts.c.value).where(facts.c.name == name)).scalar_one()

    def secret(self) -> bytes:
        return bytes.fromhex(self.remember("secret", secrets.token_hex(32)))

    def close(self) -> None:
        self._engine.dispose()


def cause_of(error: Exception) -> str:
    """The first line of what the driver said."""
    return str(getattr(error, "orig", error)).partition("\n")[0]


def _set_up_session(connection: psycopg.Connection, _record: object) -> None:
    """A process that freezes inside a transaction must not hold a job's lock for ever."""
    connection.execute("SET idle_in_transaction_session_timeout = '15s'; SET statement_timeout = '60s'")
    connection.execute("SET TIME ZONE 'UTC'")
    connection.commit()
