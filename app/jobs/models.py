"""Jobs, batches and events as callers see them."""

from datetime import datetime
from typing import Literal
from uuid import UUID

from pydantic import BaseModel, Field

from lotsmith.fields import Label, Strict, Text
from lotsmith.result import Progress, Status, StopReason

State = Literal["queued", "running", "succeeded", "failed", "cancelled"]
EventKind = Literal["queued", "started", "progress", "requeued", "cancel_requested", "finished"]


class Job(BaseModel):
    id: UUID
    name: str | None
    external_id: str | None = Field(description="The caller's own reference, such as a purchase order number")
    team: str
    state: State
    queue_position: int | None = Field(description="While queued: 1 for the job that is next")
    progress: Progress
    status: Status | None = Field(description="The status of the result; null while there is none to fetch")
    stop_reason: StopReason | None
    error: str | None = Field(description="Why the job failed, or was ended early")
    cancel_requested: bool
    attempt: int = Field(description="How often a worker has started the job")
    branches: int
    sizes: int
    time_limit_seconds: float
    batch_id: UUID | None
    parent_id: UUID | None = Field(description="The job that this one runs again")
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None

    @property
    def finished(self) -> bool:
        return self.finished_at is not None


class JobFilter(Strict):
    state: State | None = None
    external_id: Label | None = None
    search: Text | None = Field(default=None, description="Part of the name or the external id, in any letter case")
    batch_id: UUID | None = None
    parent_id: UUID | None = None
    team: Label | None = Field(default=None, description="For operator keys; a team only ever sees its own jobs")
    limit: int = Field(default=50, ge=1, le=500)
    cursor: str | None = Field(default=None, pattern="^[0-9]{1,18}$", description="`next_cursor` of the page before")


class JobPage(BaseModel):
    jobs: list[Job]
    next_cursor: str | None = Field(description="Null on the last page")


class Event(Progress):
    number: int = Field(description="1, 2, 3, ... without gaps")
    at: datetime
    kind: EventKind
    state: State
    detail: str | None


class History(BaseModel):
    events: list[Event]
    complete: bool = Field(description="The job has finished, and no event follows these")


class Batch(BaseModel):
    id: UUID
    name: str | None
    external_id: str | None
    team: str
    state: State = Field(
        description="queued or running until every job has finished; then failed or cancelled if any job is, "
        "and otherwise succeeded"
    )
    counts: dict[State, int]
    created_at: datetime
    finished_at: datetime | None
    jobs: list[Job]

    @property
    def finished(self) -> bool:
        return self.finished_at is not None
