"""The exports, for a browser that is signed in by cookie and so cannot send a key to the API."""

from uuid import UUID

from fastapi import Response

from app.api.intake import heavy
from app.errors import Conflict
from app.jobs.downloads import Download, FileKind, batch_download, job_download
from app.jobs.queries import get_job
from app.pages.plans import plan_of
from app.pages.routing import Visit, Visitor, page_router
from app.pages.words import job_name
from lotsmith import exports
from lotsmith.example import example_table

router = page_router()


@router.get("/template.xlsx")
def template(_visit: Visit) -> Response:
    return _send(Download(exports.template(), "demand-template.xlsx"))


@router.get("/example.csv")
def example(_visit: Visit) -> Response:
    return _send(Download(example_table(), "synthetic-example.csv"))


@router.get("/jobs/{job_id}/files/{kind}")
async def job_file(visit: Visit, job_id: UUID, kind: FileKind, packs: int = 0, semicolon: bool = False) -> Response:
    if packs:
        return _send(await heavy(_point_download, visit, job_id, packs, kind, semicolon))
    return _send(await heavy(job_download, visit.service, visit.caller, job_id, kind, semicolon))


@router.get("/batches/{batch_id}/files/{kind}")
async def batch_file(visit: Visit, batch_id: UUID, kind: FileKind, semicolon: bool = False) -> Response:
    return _send(await heavy(batch_download, visit.service, visit.caller, batch_id, kind, semicolon))


def _point_download(visit: Visitor, job_id: UUID, packs: int, kind: FileKind, semicolon: bool) -> Download:
    """The plan at one point of the job's curve."""
    job = get_job(visit.service, visit.caller, job_id)
    plan, name = plan_of(visit, job, packs), f"{job_name(job)[:70]} ({packs} packs) {kind}"
    if not plan.lines:
        raise Conflict(f"This job has no plan for {packs} different packs")
    if kind == "result.xlsx":
        return Download(exports.workbook(plan.order, plan.result), name)
    write = exports.lot_types_csv if kind == "lot-types.csv" else exports.allocation_csv
    return Download(write(plan.order, plan.result, semicolon=semicolon), name)


def _send(download: Download) -> Response:
    return Response(download.content, headers=download.headers)
