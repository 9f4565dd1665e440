"""From the body of a re-run, JSON or multipart, to changes to the parent's order."""

from dataclasses import dataclass
from typing import Any

from pydantic import Field

from app.api.intake import Body, Reference
from app.api.json_body import parse_object, screened, validated
from app.api.uploads import Upload
from app.settings import Settings
from lotsmith import InputError, Order, parse_order
from lotsmith.flat_rules import changes_from_fields
from lotsmith.order import Branch
from lotsmith.tables import Article, Report, read_demand, with_tables


class RerunOptions(Reference):
    keep_lot_types: bool = Field(
        default=False, strict=True, description="Keep the parent's lot-types, and only allocate anew"
    )


@dataclass(frozen=True)
class Rerun:
    changes: dict[str, Any]
    keep_lot_types: bool
    external_id: str | None
    reading: Report | None = None


def rerun_intake(body: Body, parent: Order, settings: Settings) -> Rerun:
    if isinstance(body, Upload):
        return _from_upload(body, parent, settings)
    changes = parse_object(body or b"{}", settings)
    options = validated(RerunOptions, {name: changes.pop(name) for name in RerunOptions.model_fields.keys() & changes})
    return Rerun(screened(changes, settings), options.keep_lot_types, options.external_id)


def _from_upload(upload: Upload, parent: Order, settings: Settings) -> Rerun:
    given = {name: text for name, text in upload.rule_fields.items() if text.strip()}
    changes = upload.rules(settings, changes_from_fields(given))
    if upload.labels.name:
        changes["name"] = upload.labels.name
    demand: dict[str, Any] = {"sizes": parent.sizes, "branches": parent.branches}
    report = None
    if upload.demand is not None:
        reading = read_demand(upload.demand, upload.options)
        if len(reading.articles) > 1:
            raise InputError.at("/article", "A job is run again with one article; pick it with 'article'")
        demand, report = _aligned(reading.articles[0], parent.sizes), reading.report
        changes |= demand
    if upload.tables:
        order = parse_order(demand | {"name": parent.name})
        order = with_tables(order, options=upload.options, notes=report.notes if report else None, **upload.tables)
        if "stock" in upload.tables:
            changes["branches"] = order.branches
        if "catalogue" in upload.tables:
            changes["catalogue"] = order.catalogue
        if order.what_if:
            what_if = changes["what_if"] if isinstance(changes.get("what_if"), dict) else {}
            changes["what_if"] = what_if | {"current_lot_types": order.what_if.current_lot_types}
    return Rerun(changes, upload.labels.keep_lot_types, upload.labels.external_id, report)


def _aligned(article: Article, sizes: list[str]) -> dict[str, Any]:
    """The parent's sizes keep their order, whatever the new table's is: its rules and lot-types go by position."""
    if set(article.sizes) != set(sizes):
        return {"sizes": article.sizes, "branches": article.branches}
    places = [article.sizes.index(size) for size in sizes]
    branches = [Branch(id=branch.id, demand=[branch.demand[at] for at in places]) for branch in article.branches]
    return {"sizes": sizes, "branches": branches}
