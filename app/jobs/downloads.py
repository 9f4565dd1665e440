"""A job's or a batch's result as a file to order from."""

from dataclasses import dataclass
from typing import Literal
from uuid import UUID

from app.access.caller import Caller
from app.errors import Conflict
from app.jobs.batches import batch_results, get_batch
from app.jobs.queries import get_order, get_result
from app.service import Service
from lotsmith import exports

FileKind = Literal["result.xlsx", "lot-types.csv", "allocation.csv"]


@dataclass(frozen=True)
class Download:
    content: bytes
    file_name: str

    @property
    def headers(self) -> dict[str, str]:
        return {
            "Content-Type": exports.XLSX_TYPE if self.file_name.endswith(".xlsx") else exports.CSV_TYPE,
            "Content-Disposition": exports.content_disposition(self.file_name),
            "X-Content-Type-Options": "nosniff",
        }


def job_download(service: Service, caller: Caller, job_id: UUID, kind: FileKind, semicolon: bool = False) -> Download:
    """Raises `Conflict` for a CSV file without a plan, which an import would take for an order of nothing."""
    result, order = get_result(service, caller, job_id), get_order(service, caller, job_id)
    if kind == "result.xlsx":
        return _named(exports.workbook(order, result), order.name, kind)
    if not result.assignments:
        raise Conflict(f"The job has no plan, as its result is {result.status}. {result.message or ''}".strip())
    write = exports.lot_types_csv if kind == "lot-types.csv" else exports.allocation_csv
    return _named(write(order, result, semicolon=semicolon), order.name, kind)


def batch_download(
    service: Service, caller: Caller, batch_id: UUID, kind: FileKind, semicolon: bool = False
) -> Download:
    batch = get_batch(service, caller, batch_id)
    results = batch_results(service, caller, batch)
    if kind == "result.xlsx":
        return _named(exports.batch_workbook(results), batch.name, kind)
    if not any(result.assignments for _, result in results):
        raise Conflict("The batch has no plan for any of its articles; its workbook says why")
    write = exports.batch_lot_types_csv if kind == "lot-types.csv" else exports.batch_allocation_csv
    return _named(write(results, semicolon=semicolon), batch.name, kind)


def _named(content: bytes, name: str | None, kind: FileKind) -> Download:
    return Download(content, f"{name[:80]} {kind}" if name else kind)
