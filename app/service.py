"""What every operation works on: the settings, the database and the queue."""

from functools import cached_property

from app.access.keys import Keys
from app.broker import Broker
from app.settings import Settings, required
from app.store.database import Database


class Service:
    """Connects on first use, so that it can be made while a server is down."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = Database(required(settings.database_url, "DATABASE_URL"))
        self.broker = Broker(required(settings.broker_url, "BROKER_URL"), settings.queue_name)
        self.keys = Keys(self.database)

    @cached_property
    def secret(self) -> bytes:
        """Random bytes that all processes on this database share, for signing cookies."""
        return self.database.secret()

    def close(self) -> None:
        self.broker.close()
        self.database.close()
