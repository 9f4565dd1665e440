"""API keys. Only a key's SHA-256 digest is stored; keys are long and random, so no slow hash is needed."""

import hashlib
import math
import secrets
import time
from datetime import datetime
from typing import Annotated

from pydantic import BaseModel, Field, ValidationError
from sqlalchemy import ColumnElement, exists, func, select, update
from sqlalchemy.dialects.postgresql import insert

from app.access.caller import DEFAULT_TEAM, LOCAL, Caller
from app.errors import NotFound, Unauthorized
from app.store.database import Database
from app.store.tables import api_keys
from lotsmith.errors import InputError
from lotsmith.fields import Label

CACHE_SECONDS = 0.5
"""How long an answer is reused. Changing the keys waits this long, so that the change holds once it returns."""


class NewKey(BaseModel):
    team: Annotated[Label, Field(max_length=100)] = DEFAULT_TEAM
    name: Label | None = None
    operator: bool = False


class Key(NewKey):
    id: str
    created_at: datetime
    revoked_at: datetime | None


class Keys:
    def __init__(self, database: Database) -> None:
        self._database = database
        self.known_enabled = False
        self._callers: dict[str | None, tuple[Caller, float]] = {}

    def enabled(self) -> bool:
        """True from the first key on. Revoking the last key locks the service; it never opens it."""
        if not self.known_enabled:
            with self._database.read() as connection:
                self.known_enabled = connection.execute(select(exists(api_keys.select()))).scalar_one()
        return self.known_enabled

    def remembered(self, token: str | None) -> Caller | None:
        """Who `token` was a moment ago, without asking the database."""
        caller, asked_at = self._callers.get(token and _digest(token), (None, -math.inf))
        return caller if time.monotonic() - asked_at < CACHE_SECONDS else None

    def authenticate(self, token: str | None) -> Caller:
        """The key's owner; with no keys, and none given, the local caller. Raises `Unauthorized`."""
        if caller := self.remembered(token):
            return caller
        asked_at = time.monotonic()
        if token:
            caller = self._owner(api_keys.c.digest == _digest(token))
        elif self.enabled():
            raise Unauthorized("Send an API key as 'Authorization: Bearer KEY'")
        self._callers[token and _digest(token)] = (caller or LOCAL, asked_at)
        return caller or LOCAL

    def by_id(self, key_id: str) -> Caller:
        """The owner of the key with this id, which is no secret. Raises `Unauthorized` once it is revoked."""
        return self._owner(api_keys.c.id == key_id)

    def create(
        self, team: str = DEFAULT_TEAM, name: str | None = None, operator: bool = False, token: str | None = None
    ) -> tuple[Key, str]:
        """A new key and its token, which cannot be shown again. A given `token` that is known is left as it is."""
        try:
            values = NewKey(team=team, name=name, operator=operator).model_dump()
        except ValidationError as error:
            raise InputError.from_validation(error) from None
        token = token or f"lsk_{secrets.token_urlsafe(32)}"
        values |= {"id": secrets.token_hex(6), "digest": _digest(token)}
        with self._database.read() as connection:
            connection.execute(insert(api_keys).values(values).on_conflict_do_nothing(index_elements=["digest"]))
            row = connection.execute(api_keys.select().where(api_keys.c.digest == values["digest"])).one()
        time.sleep(CACHE_SECONDS)
        return Key.model_validate(row, from_attributes=True), token

    def adopt_operator_key(self, token: str) -> None:
        self.create(name="LOTSMITH_OPERATOR_KEY", operator=True, token=token)

    def all(self) -> list[Key]:
        with self._database.read() as connection:
            rows = connection.execute(api_keys.select().order_by(api_keys.c.created_at))
            return [Key.model_validate(row, from_attributes=True) for row in rows]

    def revoke(self, key_id: str) -> None:
        when = func.coalesce(api_keys.c.revoked_at, func.now())
        with self._database.read() as connection:
            if not connection.execute(update(api_keys).where(api_keys.c.id == key_id).values(revoked_at=when)).rowcount:
                raise NotFound(f"There is no key with the id '{key_id}'; `lotsmith keys list` shows the ids")
        time.sleep(CACHE_SECONDS)

    def _owner(self, which: ColumnElement[bool]) -> Caller:
        with self._database.read() as connection:
            row = connection.execute(api_keys.select().where(which, api_keys.c.revoked_at.is_(None))).first()
        if row is None:
            raise Unauthorized("This API key is unknown or has been revoked")
        return Caller(row.team, row.operator, row.id)


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
