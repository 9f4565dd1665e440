"""Who is asking, and what they may see."""

from dataclasses import dataclass

from sqlalchemy import ColumnElement, Table, true

from app.errors import Forbidden

DEFAULT_TEAM = "default"


@dataclass(frozen=True)
class Caller:
    team: str
    operator: bool = False
    key_id: str | None = None

    def sees(self, table: Table) -> ColumnElement[bool]:
        """The condition that keeps other teams' rows out of a query."""
        return true() if self.operator else table.c.team == self.team

    def require_operator(self) -> None:
        if not self.operator:
            raise Forbidden("This needs an operator key")


LOCAL = Caller(DEFAULT_TEAM, operator=True)
"""Whoever is at the machine while there are no keys."""
