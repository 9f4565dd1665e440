"""The order: demand per branch and size, and the rules that a plan must keep."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, model_validator
from pydantic_core import InitErrorDetails, PydanticCustomError

from lotsmith.consistency import order_faults
from lotsmith.errors import InputError
from lotsmith.fields import Amount, Count, Label, PerSize, Pieces, Strict, Text, Total, optional


class Branch(Strict):
    id: Label
    demand: list[Amount] = Field(description="Expected sales, one entry per size")
    stock: list[Amount] | None = optional("Pieces per size already in the branch")


class PiecesPerSize(Strict):
    min: PerSize | None = optional("Fewest pieces of a size in one lot: a number, or a list with one entry per size")
    max: PerSize | None = optional("Most pieces of a size in one lot: a number, or a list with one entry per size")


class PiecesPerLot(Strict):
    min: Pieces | None = optional("Fewest pieces in one lot")
    max: Pieces | None = optional("Most pieces in one lot")
    allowed: list[Pieces] | None = optional("The permitted lot totals, in place of min and max", min_length=1)


class SupplyWindow(Strict):
    min: Total | None = optional("Fewest pieces delivered over all branches")
    max: Total | None = optional("Most pieces delivered over all branches")


class Costs(Strict):
    over: Amount = Field(default=1.0, description="Cost of a piece above demand")
    under: Amount = Field(default=1.0, description="Cost of a piece below demand")
    per_lot: Amount = Field(default=0.0, description="Handling cost of each lot shipped")
    per_lot_type: Amount = Field(default=0.0, description="Cost of each lot-type in the result")


class Scenario(Strict):
    probability: Annotated[Amount, Field(le=1)]
    factor: Annotated[Amount, Field(le=1000, description="What demand is multiplied by")]


class Options(Strict):
    time_limit_seconds: Annotated[Amount, Field(gt=0)] = 60.0
    relative_gap: Annotated[Amount, Field(le=1, description="Stop once the proven gap is at most this")] = 0.0
    method: Literal["auto", "reference"] = "auto"
    threads: Annotated[Count, Field(le=64)] = 2


class WhatIf(Strict):
    """Questions answered beside the plan, within the same time limit."""

    sweep_up_to: Count | None = optional("Also solve for 1, 2, ... up to this many lot-types")
    current_lot_types: list[list[Pieces]] | None = optional("Today's packs, to compare the plan with", min_length=1)


class Rules(Strict):
    """Everything in an order but its name and its demand."""

    max_lot_types: Count | None = optional("Most lot-types in the plan")
    multiplicities: list[Pieces] | None = optional("The numbers of lots that a branch may get", min_length=1)
    pieces_per_size: PiecesPerSize | None = optional("Limits on each size in a lot")
    pieces_per_lot: PiecesPerLot | None = optional("Limits on the total of a lot")
    total_supply: SupplyWindow | None = optional("The window for all pieces delivered")
    costs: Costs | None = optional("What deviation, lots and lot-types cost")
    presentation_minimum: PerSize | None = optional("Least stock plus delivery per size in every branch")
    scenarios: list[Scenario] | None = optional("Demand scenarios; the expected cost is minimised", min_length=1)
    catalogue: list[list[Pieces]] | None = optional(
        "The only lot-types on offer; replaces pieces_per_size and pieces_per_lot", min_length=1
    )
    required_lot_types: list[list[Pieces]] | None = optional("Lot-types that are always in the result")
    what_if: WhatIf | None = optional("Questions to answer beside the plan")
    options: Options = Field(default_factory=Options)


class Demand(Strict):
    """An order's name and its demand table."""

    name: Text | None = optional("What people call this order")
    sizes: list[Label] = Field(min_length=1)
    branches: list[Branch] = Field(min_length=1)


class Order(Rules, Demand):
    """Demand and rules. Rules left out are derived from the demand; see `lotsmith.prepare`."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        errors = [
            InitErrorDetails(type=PydanticCustomError("order", "{cause}", {"cause": cause}), loc=path, input=None)
            for path, cause in order_faults(self)
        ]
        if errors:
            raise ValidationError.from_exception_data("Order", errors)
        return self

    @property
    def rules(self) -> Rules:
        return Rules.model_construct(**{name: getattr(self, name) for name in Rules.model_fields})


def parse_order(data: Any) -> Order:
    """`Order.model_validate`, but refusing with `InputError`."""
    try:
        return Order.model_validate(data)
    except ValidationError as error:
        raise InputError.from_validation(error) from None
