"""The OpenAPI description of request bodies. Routes parse these themselves, to take JSON and multipart alike."""

from typing import Any

from fastapi import FastAPI
from pydantic.json_schema import models_json_schema

from app.api.intake import BatchRequest, JobRequest
from app.api.problems import Problem
from app.api.rerun_intake import RerunOptions
from app.api.uploads import Labels
from lotsmith.flat_rules import RULE_FIELDS
from lotsmith.tables import ReadOptions

Schema = dict[str, Any]
REFERENCE = "#/components/schemas/{model}"

_DEMAND = {
    "name": "Summer dress",
    "sizes": ["S", "M", "L", "XL"],
    "branches": [
        {"id": "0101", "demand": [2.2, 4.1, 3.8, 1.7]},
        {"id": "0102", "demand": [1.1, 1.9, 2.3, 0.9]},
        {"id": "0103", "demand": [4.2, 5.8, 2.1, 0.4]},
    ],
}
_RULES = {
    "max_lot_types": 2,
    "multiplicities": [1, 2, 3],
    "pieces_per_size": {"min": 0, "max": 3},
    "pieces_per_lot": {"min": 4, "max": 8},
    "total_supply": {"min": 28, "max": 34},
}
_COSTS = {"costs": {"under": 3, "per_lot": 0.1}, "what_if": {"sweep_up_to": 3, "current_lot_types": [[1, 2, 2, 1]]}}


def complete_openapi(app: FastAPI) -> None:
    """Add the models that only the descriptions below refer to, and say that a service may run without keys."""
    describe = app.openapi

    def completed() -> Schema:
        if app.openapi_schema is None:
            models = [(model, "validation") for model in (JobRequest, BatchRequest, Problem)]
            schemas = describe()["components"]["schemas"]
            schemas |= models_json_schema(models, ref_template=REFERENCE)[1]["$defs"] | schemas  # type: ignore[arg-type]
            for operation in (each for path in describe()["paths"].values() for each in path.values()):
                operation.get("security", []).append({})
        return describe()

    app.openapi = completed  # type: ignore[method-assign]


def _body(form: Schema, json: Schema | None = None, examples: dict[str, Any] | None = None) -> Schema:
    content = {"multipart/form-data": {"schema": form}}
    if json and examples:
        named = {name: {"value": value} for name, value in examples.items()}
        content = {"application/json": {"schema": json, "examples": named}, **content}
    return {"requestBody": {"required": True, "content": content}}


def _form(fields: Schema, required: bool = True) -> Schema:
    demand = _file("The demand table: CSV, TSV, xlsx, xls or ods")
    options = _text_fields(ReadOptions.model_json_schema()["properties"])
    form = {"type": "object", "properties": {"demand": demand, **fields, **options}, "additionalProperties": False}
    return form | {"required": ["demand"]} if required else form


def _file(description: str) -> Schema:
    return {"type": "string", "format": "binary", "description": description}


def _text_fields(properties: Schema) -> Schema:
    """With an empty default, so that a generated form does not fill them with placeholders."""
    return {
        name: {"type": "string", "default": "", "description": field["description"]}
        for name, field in properties.items()
    }


def _order_fields(*labels: str) -> Schema:
    described = Labels.model_json_schema()["properties"]
    flat = {name: {"description": f"{field.label}, such as `{field.example}`"} for name, field in RULE_FIELDS.items()}
    rules = {"rules": {"description": "The rules of an order as JSON; the flat fields below are laid over them"}}
    return _text_fields({name: described[name] for name in labels} | rules | flat) | {
        "stock": _file("A table of the pieces already in each branch"),
        "catalogue": _file("A table of the only lot-types on offer; as text, such as `1,2,2,1; 0,1,2,2`"),
        "current_lot_types": _file("A table of today's packs, to compare with; as text, such as `1,2,2,1`"),
    }


JOB = _body(
    _form(_order_fields("name", "external_id")),
    {"$ref": REFERENCE.format(model="JobRequest")},
    {
        "With rules": _DEMAND | _RULES | {"external_id": "PO-4711"},
        "Demand only": _DEMAND,
        "Costs and what-if": _DEMAND | _RULES | _COSTS,
    },
)
BATCH = _body(
    _form(_order_fields("name", "external_id")),
    {"$ref": REFERENCE.format(model="BatchRequest")},
    {"Two articles": {"name": "Summer", "orders": [_DEMAND | _RULES, _DEMAND | {"name": "Summer skirt"}]}},
)
RERUN = _body(
    _form(_order_fields(*Labels.model_fields), required=False),
    {
        "type": "object",
        "description": "A JSON merge patch on the order, beside these fields",
        "properties": RerunOptions.model_json_schema()["properties"],
    },
    {"One more lot-type": {"max_lot_types": 3}, "Allocate anew": {"keep_lot_types": True, "costs": {"under": 2}}},
)
PREVIEW = _body(_form({}))
