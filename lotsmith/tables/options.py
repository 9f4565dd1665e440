"""What a caller can settle about how a table is read. Whatever is left open is worked out from the file."""

import codecs
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationError, field_validator, model_validator
from pydantic_core import PydanticCustomError

from lotsmith.errors import InputError
from lotsmith.fields import Strict, Text

Shape = Literal["sizes_as_columns", "branches_as_columns", "row_per_size"]

NAMED_MARKS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "pipe": "|", "space": " ", "point": "."}


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str | int) else value


def _comma_listed(value: Any) -> Any:
    return [part.strip() for part in value.split(",") if part.strip()] if isinstance(value, str) else _listed(value)


def _mark(value: Any) -> Any:
    return NAMED_MARKS.get(value.lower(), value) if isinstance(value, str) else value


Row = Annotated[int, Field(ge=1, le=10**7)]
Columns = Annotated[list[Text], BeforeValidator(_comma_listed), Field(max_length=20_000)]
Rows = Annotated[list[Row], BeforeValidator(_comma_listed), Field(max_length=20_000)]


class ReadOptions(Strict):
    """Rows are numbered as a spreadsheet shows them. A column is named by its header or its letter.

    A list may be given as comma-separated text, and empty text counts as not given, so form fields can be passed as is.
    """

    sheet: Text | None = Field(default=None, description="The sheet to read, by name or by number from 1")
    header_row: Row | None = Field(default=None, description="The row that holds the column headers")
    shape: Shape | None = Field(
        default=None, description="The layout: sizes_as_columns, branches_as_columns or row_per_size"
    )
    branch_column: Text | None = Field(default=None, description="The column that names the branch")
    size_column: Text | None = Field(default=None, description="The column that names the size")
    quantity_column: Text | None = Field(default=None, description="The column with demand, in a row-per-size table")
    article_column: Text | None = Field(default=None, description="The columns that name the article, or 'none'")
    demand_columns: Columns = Field(default=[], description="Exactly the columns that hold demand; C:H is a range")
    keep_columns: Columns = Field(default=[], description="Columns that hold demand, whatever they look like")
    ignore_columns: Columns = Field(default=[], description="Columns to leave out")
    keep_rows: Rows = Field(default=[], description="Rows that hold demand, whatever they look like")
    ignore_rows: Rows = Field(default=[], description="Rows to leave out")
    encoding: Text | None = Field(default=None, description="The encoding of a text file, such as cp1250")
    separator: Annotated[Annotated[str, Field(pattern='^[^"\r\n]$')] | None, BeforeValidator(_mark)] = Field(
        default=None, description="The separator of a text file: one character, or comma, semicolon, tab, pipe or space"
    )
    decimal: Annotated[Literal[".", ","] | None, BeforeValidator(_mark)] = Field(
        default=None, description="The decimal mark: point or comma"
    )
    article: Annotated[list[Text], BeforeValidator(_listed)] = Field(
        default=[], description="The article to read, or several, from a file that holds more than one"
    )
    all_articles: bool = Field(default=False, description="Read every article, each as an order of its own")
    negatives_to_zero: bool = Field(default=False, description="Count negative values (returns) as 0")
    sum_repeats: bool = Field(default=False, description="Add up rows or columns that name the same branch or size")

    @model_validator(mode="before")
    @classmethod
    def _without_empty_text(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        return {name: value for name, value in data.items() if value is not None and value != ""}

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            known = name and codecs.lookup(name).name
            b"1234".decode(known or "ascii", "ignore")
        except (LookupError, ValueError):
            known = None
        if known in (None, "punycode", "idna", "unicode-escape", "raw-unicode-escape", "utf-7"):
            raise PydanticCustomError("encoding", "This is no known encoding; try utf-8, utf-16 or cp1252")
        return known

    @classmethod
    def from_fields(cls, fields: Mapping[str, Any]) -> Self:
        """The options among `fields`; other names are passed over. Raises `InputError`."""
        try:
            return cls.model_validate({name: value for name, value in fields.items() if name in cls.model_fields})
        except ValidationError as error:
            raise InputError.from_validation(error) from None
