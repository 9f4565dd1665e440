"""From a request body, JSON or multipart, to the orders that it asks for."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from anyio import CapacityLimiter, to_thread
from fastapi import Request
from pydantic import Field

from app.api.json_body import parse_object, screened, validated
from app.api.uploads import Upload, read_upload
from app.errors import UnsupportedType
from app.settings import Settings
from lotsmith import InputError, Order
from lotsmith.fields import Label, Strict, Text
from lotsmith.tables import Report

T = TypeVar("T")
Body = bytes | Upload

_HEAVY_WORK = CapacityLimiter(4)


class Reference(Strict):
    external_id: Label | None = Field(default=None, description="Your own reference, such as a purchase order number")


class JobRequest(Order, Reference):
    """An order, and perhaps the caller's own reference."""


class BatchHead(Reference):
    name: Text | None = None


class BatchRequest(BatchHead):
    orders: list[Order] = Field(min_length=1)


@dataclass(frozen=True)
class Intake:
    orders: list[Order]
    external_id: str | None
    name: str | None = None
    reading: Report | None = None


async def heavy(work: Callable[..., T], *arguments: Any) -> T:
    """Parse or write a large document: a few at a time, which bounds memory and leaves threads free for polls."""
    return await to_thread.run_sync(work, *arguments, limiter=_HEAVY_WORK)


async def read_body(request: Request, settings: Settings, *, rerun: bool = False) -> Body:
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if media_type == "multipart/form-data":
        return await read_upload(request, settings, rerun=rerun)
    if media_type in ("application/json", "application/merge-patch+json", ""):
        return await request.body()
    raise UnsupportedType("Send 'Content-Type: application/json', or multipart/form-data with a 'demand' file")


def job_intake(body: Body, settings: Settings) -> Intake:
    if isinstance(body, Upload):
        return _upload_intake(body, settings)
    data = parse_object(body, settings)
    reference = validated(Reference, {"external_id": data.pop("external_id", None)})
    return Intake([validated(Order, screened(data, settings))], reference.external_id)


def batch_intake(body: Body, settings: Settings) -> Intake:
    if isinstance(body, Upload):
        body.options.all_articles = not body.options.article
        return _upload_intake(body, settings)
    data = parse_object(body, settings)
    given = data.pop("orders", None)
    head = validated(BatchHead, screened(data, settings))
    if not isinstance(given, list) or not 1 <= len(given) <= settings.max_batch_jobs:
        raise InputError.at("/orders", f"Give a list of 1 to {settings.max_batch_jobs:,} orders")
    orders = [
        validated(Order, screened(each, settings, f"/orders/{at}") if isinstance(each, dict) else each, f"/orders/{at}")
        for at, each in enumerate(given)
    ]
    return Intake(orders, head.external_id, head.name)


def _upload_intake(upload: Upload, settings: Settings) -> Intake:
    orders, reading = upload.orders(settings)
    return Intake(orders, upload.labels.external_id, upload.labels.name or upload.file_name, reading.report)
