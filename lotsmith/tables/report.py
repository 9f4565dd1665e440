"""What a reading returns: the demand, and an account of what was taken and what was left out."""

from typing import Literal

from pydantic import BaseModel, Field

from lotsmith.order import Branch
from lotsmith.tables.options import Shape

Role = Literal["branch", "size", "demand", "article", "total", "left_out"]


class Column(BaseModel):
    letter: str
    header: str
    role: Role
    reason: str | None = Field(default=None, description="Why the column was left out")


class LeftOutRow(BaseModel):
    row: int
    text: str = Field(description="How the row begins")
    reason: str


class Report(BaseModel):
    """After a refusal, this holds as much as was known by then."""

    format: str = Field(default="", description="csv, xlsx, xls, ods or html")
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    sheets: list[str] = Field(default=[], description="Every sheet of the workbook")
    header_row: int | None = None
    shape: Shape | None = None
    columns: list[Column] = Field(default=[], description="Every column that is not empty, and what it was taken for")
    left_out_rows: list[LeftOutRow] = Field(default=[], description="The first 100 rows left out, but for empty ones")
    left_out_row_count: int = 0
    articles: list[str] = Field(default=[], description="Every article in the file, read or not")
    branch_count: int = 0
    total_demand: float = 0.0
    notes: list[str] = []
    top_rows: list[list[str]] = Field(default=[], description="The top left corner of the sheet, from cell A1")


class Article(BaseModel):
    name: str | None = Field(description="Null if the file does not name its article")
    sizes: list[str]
    branches: list[Branch]


class Reading(BaseModel):
    articles: list[Article] = Field(description="One, unless several were picked or all were asked for")
    report: Report
