"""What `--output` writes. The name of the file says which export is meant."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

from app.cli.terminal import json_bytes
from lotsmith import exports
from lotsmith.errors import InputError
from lotsmith.exports.plan import Batch

Kind = Literal["workbook", "json", "lot_types", "allocation"]

FOLDER: dict[str, Kind] = {
    "result.xlsx": "workbook",
    "result.json": "json",
    "lot-types.csv": "lot_types",
    "allocation.csv": "allocation",
}


def plan_outputs(outputs: Iterable[Path], inputs: Iterable[Path | None]) -> dict[Path, Kind]:
    """The files to write, checked before the solve so that no result is lost to a typing error."""
    files = {path: kind for output in outputs for path, kind in _files_for(output).items()}
    sources = {each.resolve() for each in inputs if each}
    for path in files:
        try:
            nearest = next(each for each in (path, *path.absolute().parents) if each.exists())
        except OSError as error:
            raise InputError.at(str(path), f"Cannot be written: {error.strerror}") from None
        if path.resolve() in sources:
            raise InputError.at(str(path), "The output would overwrite an input; choose another name")
        if nearest.is_dir() == (nearest == path) or not os.access(nearest, os.W_OK):
            raise InputError.at(str(path), f"Cannot be written, because of '{nearest}'")
    return files


def result_document(batch: Batch, *, combined: bool) -> dict[str, Any]:
    if not combined:
        return batch[0][1].model_dump(mode="json")
    return {"articles": [{"name": order.name, "result": result.model_dump(mode="json")} for order, result in batch]}


def export(kind: Kind, batch: Batch, *, combined: bool, semicolon: bool) -> bytes:
    if kind == "json":
        return json_bytes(result_document(batch, combined=combined))
    if kind == "workbook":
        return exports.batch_workbook(batch) if combined else exports.workbook(*batch[0])
    if combined:
        write_all = exports.batch_lot_types_csv if kind == "lot_types" else exports.batch_allocation_csv
        return write_all(batch, semicolon=semicolon)
    write = exports.lot_types_csv if kind == "lot_types" else exports.allocation_csv
    return write(*batch[0], semicolon=semicolon)


def _files_for(output: Path) -> dict[Path, Kind]:
    suffix = output.suffix.lower()
    if not suffix or os.path.isdir(output):  # noqa: PTH112 (Path.is_dir raises for a name that is too long)
        return {output / name: kind for name, kind in FOLDER.items()}
    if suffix in (".xlsx", ".json"):
        return {output: "workbook" if suffix == ".xlsx" else "json"}
    if suffix != ".csv":
        raise InputError.at(str(output), "An output is a .xlsx, .json or .csv file, or a folder")
    if re.search("lot.?types", output.stem, re.IGNORECASE):
        return {output: "lot_types"}
    if "allocation" in output.stem.lower():
        return {output: "allocation"}
    return {output: "allocation", output.with_stem(f"{output.stem}-lot-types"): "lot_types"}
