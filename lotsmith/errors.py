"""The one error type for refused input, shared by the library, the API, the pages and the command line."""

from collections.abc import Iterable
from typing import Self

from pydantic import BaseModel, ValidationError

MOST_FAULTS = 200


class Fault(BaseModel):
    """One cause of a refusal. `pointer` is a JSON Pointer into the input; it is empty for the input as a whole."""

    detail: str
    pointer: str = ""

    def __str__(self) -> str:
        return f"{self.pointer}: {self.detail}" if self.pointer else self.detail


class InputError(ValueError):
    """Input that Lotsmith refuses, with every place and cause that was found."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__("\n".join(map(str, self.faults)))

    @classmethod
    def at(cls, pointer: str, detail: str) -> Self:
        return cls([Fault(detail=detail, pointer=pointer)])

    @classmethod
    def from_validation(cls, error: ValidationError) -> Self:
        found = error.errors(include_url=False, include_input=False, include_context=False)
        return cls(Fault(detail=each["msg"], pointer=pointer_to(each["loc"])) for each in found[:MOST_FAULTS])


def pointer_to(path: Iterable[str | int]) -> str:
    """The JSON Pointer (RFC 6901) for a path of field names and list positions."""
    return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in path)
