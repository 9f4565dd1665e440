"""Exports of jobs and batches, and the template to fill in."""

from typing import Annotated, Any, get_args
from uuid import UUID

from fastapi import APIRouter, Query, Response

from app.api.dependencies import Ctx
from app.api.intake import heavy
from app.api.problems import documented
from app.jobs.downloads import Download, FileKind, batch_download, job_download
from lotsmith import exports

Semicolon = Annotated[bool, Query(description="Write CSV with semicolons and decimal commas")]

DESCRIPTIONS = {
    "result.xlsx": "A workbook with the summary, the lot-types, the allocation and the totals by size.",
    "lot-types.csv": "One row per lot-type and size, with the pieces per lot.",
    "allocation.csv": "One row per branch, with its lot-type, lots and pieces.",
}

router = APIRouter(tags=["Files"])


def _described(kind: FileKind) -> dict[str, Any]:
    media_type = exports.XLSX_TYPE if kind.endswith(".xlsx") else exports.CSV_TYPE
    responses = {200: {"content": {media_type: {}}}, **documented(404, 409)}
    return {"response_class": Response, "responses": responses, "summary": kind, "description": DESCRIPTIONS[kind]}


def _send(download: Download) -> Response:
    return Response(download.content, headers=download.headers)


def _add_routes(kind: FileKind) -> None:
    name = kind.replace(".", "_").replace("-", "_")

    @router.get(f"/jobs/{{job_id}}/{kind}", name=f"get_job_{name}", **_described(kind))
    async def of_job(job_id: UUID, ctx: Ctx, semicolon: Semicolon = False) -> Response:
        return _send(await heavy(job_download, ctx.service, ctx.caller, job_id, kind, semicolon))

    @router.get(f"/batches/{{batch_id}}/{kind}", name=f"get_batch_{name}", **_described(kind))
    async def of_batch(batch_id: UUID, ctx: Ctx, semicolon: Semicolon = False) -> Response:
        return _send(await heavy(batch_download, ctx.service, ctx.caller, batch_id, kind, semicolon))


for _kind in get_args(FileKind):
    _add_routes(_kind)


@router.get("/template.xlsx", response_class=Response, responses={200: {"content": {exports.XLSX_TYPE: {}}}})
def get_template(_: Ctx) -> Response:
    """A demand table to fill in."""
    return _send(Download(exports.template(), "demand-template.xlsx"))
