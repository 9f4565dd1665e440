"""A batch's page: one job per article, and the files for all of them."""

from uuid import UUID

from fastapi import Response

from app.jobs.batches import get_batch
from app.jobs.control import cancel_batch, delete_batch
from app.pages.routing import Posted, Visit, page_router

router = page_router()


@router.get("/batches/{batch_id}")
def batch_page(visit: Visit, batch_id: UUID) -> Response:
    return visit.page("batch.html", batch=get_batch(visit.service, visit.caller, batch_id))


@router.post("/batches/{batch_id}/stop")
def stop(visit: Visit, batch_id: UUID, _form: Posted) -> Response:
    cancel_batch(visit.service, visit.caller, batch_id)
    return visit.go_to(f"/batches/{batch_id}")


@router.post("/batches/{batch_id}/delete")
def delete(visit: Visit, batch_id: UUID, _form: Posted) -> Response:
    delete_batch(visit.service, visit.caller, batch_id)
    return visit.go_to("/jobs")
