"""A multipart request: a demand table, other tables, the rules, and how to read it all."""

from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from fastapi import Request
from pydantic import Field
from starlette.datastructures import UploadFile

from app.api.json_body import parse_object, screened, validated
from app.settings import Settings
from lotsmith import InputError, Order
from lotsmith.errors import pointer_to
from lotsmith.fields import Label, Strict, Text
from lotsmith.flat_rules import RULE_FIELDS, rules_from_fields
from lotsmith.tables import Reading, ReadOptions, build_orders

SIDE_TABLES = ("stock", "catalogue", "current_lot_types")


class Labels(Strict):
    name: Text | None = Field(default=None, description="By default the article's name, or else the file's")
    external_id: Label | None = Field(default=None, description="Your own reference, such as a purchase order number")
    keep_lot_types: bool = Field(default=False, description="Keep the parent's lot-types, and only allocate anew")


@dataclass(frozen=True)
class Upload:
    demand: bytes | None
    file_name: str | None
    tables: dict[str, bytes]
    rules_json: bytes | None
    rule_fields: dict[str, str]
    options: ReadOptions
    labels: Labels

    def required_demand(self) -> bytes:
        if self.demand is None:
            raise InputError.at("/demand", "Send the demand table as a file named 'demand'")
        return self.demand

    def rules(self, settings: Settings, flat: dict[str, Any] | None = None) -> dict[str, Any]:
        """The JSON `rules`, with the flat fields laid over them."""
        rules = screened(parse_object(self.rules_json, settings, "/rules"), settings) if self.rules_json else {}
        for name in ("sizes", "branches"):
            if name in rules:
                raise InputError.at(f"/rules/{name}", f"The {name} come from the demand table, not from the rules")
        for name, value in (rules_from_fields(self.rule_fields) if flat is None else flat).items():
            both_groups = isinstance(value, dict) and isinstance(rules.get(name), dict)
            rules[name] = rules[name] | value if both_groups else value
        return rules

    def orders(self, settings: Settings) -> tuple[list[Order], Reading]:
        rules = self.rules(settings)
        name = self.labels.name or validated(Labels, {"name": rules.pop("name", None)}).name
        orders, reading = build_orders(self.required_demand(), rules, self.options, name=name, **self.tables)
        for order in orders:
            order.name = order.name or self.file_name
        return orders, reading

    @property
    def wants_batch(self) -> bool:
        return self.options.all_articles or len(self.options.article) > 1


async def read_upload(request: Request, settings: Settings, *, rerun: bool = False) -> Upload:
    """`catalogue` and `current_lot_types` are tables when they come as files, and flat rules when they come as text."""
    files: dict[str, bytes] = {}
    fields: dict[str, Any] = {}
    file_name = None
    async with request.form(max_files=8, max_fields=600, max_part_size=settings.max_request_bytes) as form:
        for name, value in form.multi_items():
            if name == "article" and isinstance(value, str):
                fields.setdefault(name, []).extend([value] if value else [])
            elif name in files or name in fields:
                raise InputError.at(pointer_to([name]), "This field is given twice")
            elif not isinstance(value, UploadFile):
                fields[name] = value
            elif value.filename or value.size:  # A browser sends an empty part for a file that was not chosen.
                files[name] = await value.read()
                file_name = value.filename if name == "demand" else file_name
    for name in ("demand", "stock", "rules"):
        if text := fields.pop(name, None):
            files[name] = text.encode()
    labels = {*Labels.model_fields} if rerun else {"name", "external_id"}
    for name in files.keys() - {"demand", "rules", *SIDE_TABLES}:
        raise InputError.at(pointer_to([name]), "No file of this name is expected")
    for name in fields.keys() - {*labels, *RULE_FIELDS, *ReadOptions.model_fields}:
        raise InputError.at(pointer_to([name]), "There is no rule or option of this name")
    return Upload(
        demand=files.get("demand"),
        file_name=_name_from_file(file_name),
        tables={name: files[name] for name in SIDE_TABLES if name in files},
        rules_json=files.get("rules"),
        rule_fields={name: text for name, text in fields.items() if name in RULE_FIELDS},
        options=ReadOptions.from_fields(fields),
        labels=validated(Labels, {name: text for name, text in fields.items() if name in labels and text}),
    )


def _name_from_file(file_name: str | None) -> str | None:
    stem = PurePosixPath((file_name or "").replace("\\", "/")).stem
    return "".join(filter(str.isprintable, stem))[:200].strip() or None
