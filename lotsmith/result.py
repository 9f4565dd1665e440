"""What a solve returns, and what it reports on the way."""

from typing import Literal

from pydantic import BaseModel, Field

from lotsmith.order import Rules

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
StopReason = Literal["completed", "gap_reached", "time_limit", "cancelled", "memory_limit"]

OPTIMALITY_TOLERANCE = 1e-6


class LotType(BaseModel):
    id: str
    pieces: list[int] = Field(description="Pieces of each size in one lot")
    lots: int = Field(description="Lots to order, over all branches")


class Delivery(BaseModel):
    lot_type: str
    lots: int


class Assignment(BaseModel):
    branch: str
    deliveries: list[Delivery] = Field(description="At most one entry; none for a branch that gets nothing")


class CostBreakdown(BaseModel):
    """The parts of the objective, which add up to it."""

    over: float
    under: float
    handling: float
    lot_types: float


class SizeFit(BaseModel):
    size: str
    demand: float = Field(description="Expected demand over all branches")
    stock: float
    supply: int = Field(description="Pieces delivered")


class Fit(BaseModel):
    """How stock plus delivery meets demand, branch by branch and size by size; expected values under scenarios."""

    pieces_over: float
    pieces_short: float
    demand_covered: float = Field(description="The share of demand that is met, from 0 to 1")
    by_size: list[SizeFit]


class ModelSize(BaseModel):
    variables: int
    rows: int


class Statistics(BaseModel):
    solve_seconds: float = 0.0
    applicable_lot_types: int = 0
    pricing_steps: int = 0
    pricing_nodes: int = 0
    cover_cuts: int = 0
    lp_solves: int = 0
    cp_sat_solves: int = 0
    branch_nodes: int = 0
    first_lp: ModelSize | None = None
    last_lp: ModelSize | None = None
    complete_ilp: ModelSize | None = None


class Outcome(BaseModel):
    """A plan, if one was found, and what is proven about it.

    `optimal` claims objective - lower_bound <= 1e-6 * max(1, objective). `lower_bound` holds over all applicable
    lot-types, whenever the solve stopped. Without a plan, `objective`, `gap` and `total_supply` are null.
    """

    status: Status
    stop_reason: StopReason = "completed"
    message: str | None = Field(default=None, description="Without a plan: why, and what would mend it")
    objective: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    total_supply: int | None = None
    lot_types: list[LotType] = []
    assignments: list[Assignment] = []
    cost_breakdown: CostBreakdown | None = None
    fit: Fit | None = None


class SweepPoint(Outcome):
    max_lot_types: int


class Sweep(BaseModel):
    """Cost against the number of lot-types."""

    points: list[SweepPoint]
    floor: float | None = Field(description="The cost if every branch could have its own lot-type; no plan costs less")


class Comparison(BaseModel):
    """Today's packs, allocated optimally, against the new plan. A positive saving favours the new plan."""

    current: Outcome
    cost_saved: float | None = None
    pieces_over_saved: float | None = None
    pieces_short_saved: float | None = None


class Result(Outcome):
    statistics: Statistics = Field(default_factory=Statistics)
    rules: Rules = Field(default_factory=Rules, description="Every rule as applied")
    sweep: Sweep | None = None
    comparison: Comparison | None = None


class Progress(BaseModel):
    """Where a running solve stands. The objective never rises and the bound never falls."""

    phase: str
    objective: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    elapsed_seconds: float = 0.0


def relative_gap(objective: float, lower_bound: float) -> float:
    return max(0.0, objective - lower_bound) / objective if objective > 0 else 0.0
