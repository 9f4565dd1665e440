"""Field types of an order. Their bounds keep the solver's arithmetic exact; `Limits` holds the settable ones."""

from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)
from pydantic_core import PydanticCustomError

MOST_PIECES = 1_000_000


class Strict(BaseModel):
    """A model that refuses unknown fields."""

    model_config = ConfigDict(extra="forbid")


def optional(description: str, **constraints: Any) -> Any:
    """A field that may be left out, and is then left out of the JSON too."""
    return Field(default=None, description=description, exclude_if=lambda value: value is None, **constraints)


def _storable(text: str) -> str:
    if "\0" in text:
        raise PydanticCustomError("nul_character", "Text must not contain a NUL character")
    return text


def _not_blank(text: str) -> str:
    if not text.strip():
        raise PydanticCustomError("blank_text", "Text must not be blank")
    return text


def _whole_float_as_int(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _one_message(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
    try:
        return handler(value)
    except ValidationError:
        raise PydanticCustomError(
            "per_size", f"Input should be a whole number from 0 to {MOST_PIECES}, or a list of them with one per size"
        ) from None


Text = Annotated[str, Field(max_length=200), AfterValidator(_storable)]
Label = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_storable), AfterValidator(_not_blank)]
Amount = Annotated[float, Field(ge=0, le=1e15, allow_inf_nan=False, strict=True)]
Pieces = Annotated[int, Field(ge=0, le=MOST_PIECES, strict=True), BeforeValidator(_whole_float_as_int)]
Count = Annotated[int, Field(ge=1, le=1000, strict=True), BeforeValidator(_whole_float_as_int)]
Total = Annotated[int, Field(ge=0, le=10**18, strict=True), BeforeValidator(_whole_float_as_int)]
PerSize = Annotated[Pieces | list[Pieces], WrapValidator(_one_message)]


def per_size(value: int | list[int] | None, size_count: int) -> list[int]:
    """A rule given as a number or a list, as one entry per size. A rule left out counts as 0."""
    return list(value) if isinstance(value, list) else [value or 0] * size_count
