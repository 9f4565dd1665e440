"""The pages' words for rules and jobs. A buyer says 'pack' for a lot-type; a lot is one carton of it."""

import re

from app.jobs.models import Job
from app.pages.formats import number
from lotsmith import Order, Outcome, Rules
from lotsmith.flat_rules import fields_from_rules
from lotsmith.order import Costs
from lotsmith.result import CostBreakdown
from lotsmith.wording import counted, gap_percent

STATES = {
    "queued": "Waiting",
    "running": "Running",
    "succeeded": "Finished",
    "failed": "Failed",
    "cancelled": "Stopped",
}
_SIDE_QUESTIONS = {"sweep": "Trying each number of packs", "today's packs": "Allocating today's packs"}

_RULES = {
    "Different packs, at most": ("max_lot_types",),
    "Pieces in a pack": ("min_per_lot", "max_per_lot", "allowed_per_lot"),
    "Pieces of one size": ("min_per_size", "max_per_size"),
    "Lots per branch": ("multiplicities",),
    "Pieces in all": ("min_supply", "max_supply"),
    "Cost of a piece over": ("cost_over",),
    "Cost of a piece short": ("cost_under",),
    "Cost of handling a lot": ("cost_per_lot",),
    "Cost of each different pack": ("cost_per_lot_type",),
    "Least on display": ("presentation_minimum",),
    "Demand scenarios": ("scenarios",),
    "Supplier's packs": ("catalogue",),
    "Packs that must be included": ("required_lot_types",),
}
_PACK_LISTS = ("catalogue", "required_lot_types")

READ_OPTIONS = {
    "sheet": "Sheet",
    "header_row": "Header row",
    "shape": "Layout",
    "branch_column": "Branch column",
    "size_column": "Size column",
    "quantity_column": "Quantity column",
    "article_column": "Article column",
    "demand_columns": "Only these columns",
    "keep_columns": "Keep columns",
    "ignore_columns": "Leave out columns",
    "keep_rows": "Keep rows",
    "ignore_rows": "Leave out rows",
    "decimal": "Decimal mark",
    "separator": "Separator",
    "encoding": "Encoding",
    "negatives_to_zero": "Count negative numbers as 0",
    "sum_repeats": "Add up repeated branches and sizes",
    "all_articles": "All articles",
}
SHAPES = {
    "sizes_as_columns": "sizes as columns",
    "branches_as_columns": "branches as columns",
    "row_per_size": "one row per branch and size",
}
ROLES = {
    "branch": "Branch",
    "size": "Size",
    "demand": "Demand",
    "article": "Article",
    "total": "Total, left out",
    "left_out": "Left out",
}

_LABELS = {
    "max_lot_types": "Different packs",
    "pieces_per_lot": "Pieces in a pack",
    "pieces_per_size": "Pieces of one size",
    "total_supply": "Pieces in all",
    "multiplicities": "Lots per branch",
    "presentation_minimum": "Least on display",
    "required_lot_types": "Packs that must be included",
}
_PHRASES = {
    **{name: f"“{label}”" for name, label in _LABELS.items()},
    **{f"the option '{name}'": f"“{label}”" for name, label in READ_OPTIONS.items()},
    "the option 'article'": "the articles ticked",
    **{shape: f"“{words}”" for shape, words in SHAPES.items()},
    " (total_supply)": " in all",
    "The number of multiplicities": "The number of choices in “Lots per branch”",
    "Give either allowed, or min and max": "Give either this range or the supplier's pack totals",
    "lot-types": "packs",
    "lot-type": "pack",
    "min (": "the least (",
    "max (": "the most (",
    "Input should": "This should",
    "String should": "This should",
}
_PHRASE = re.compile("|".join([*map(re.escape, _PHRASES), r"(?<!\w)'[^']*'"]))


def plain(message: str) -> str:
    """A message of the library in the form's words. What is in quotes is the user's, and stays."""
    return _PHRASE.sub(lambda match: _PHRASES.get(match[0], match[0]), message)


def rule_lines(rules: Rules) -> dict[str, str]:
    """Each rule that is set, by its label."""
    given = fields_from_rules(Rules(costs=Costs())) | fields_from_rules(rules)
    fields = {name: text.replace(",", ", ") for name, text in given.items() if text != "0" or "cost_per" not in name}
    for name in fields.keys() & _PACK_LISTS:
        packs = getattr(rules, name)
        fields[name] = counted(len(packs), "pack") if len(packs) > 6 else ", ".join(map(pack_text, packs))
    for name in fields.keys() & {"min_supply", "max_supply"}:
        fields[name] = f"{int(fields[name]):,}"
    if "multiplicities" in fields:
        fields["multiplicities"] = fields["multiplicities"].replace("-", " to ")
    lines = {label: dict.fromkeys(fields[name] for name in names if name in fields) for label, names in _RULES.items()}
    return {label: " to ".join(values) for label, values in lines.items() if values}


def pack_text(pieces: list[int]) -> str:
    return "-".join(map(str, pieces))


def job_name(job: Job) -> str:
    return (job.name or "").strip() or job.external_id or f"Order {str(job.id)[:8]}"


def standing(job: Job) -> str:
    """Where a job stands, in a few words for a list."""
    if job.state == "queued":
        return f"Number {job.queue_position:,} in the queue" if job.queue_position else "In the queue"
    if job.state == "failed":
        return job.error or ""
    if job.status == "optimal":
        return "No better plan exists"
    if job.status == "infeasible":
        return "The rules collide"
    if job.progress.objective is None:
        return "No plan" if job.finished else "Looking for a first plan"
    gap = job.progress.gap
    return "Has a plan" if gap is None or gap >= 1 else f"At most {gap_percent(gap)} from the best"


def phase(job: Job) -> str:
    if job.cancel_requested:
        return "Stopping"
    if job.progress.phase in _SIDE_QUESTIONS:
        return _SIDE_QUESTIONS[job.progress.phase]
    if job.progress.objective is None:
        return "Looking for a first plan"
    gap = job.progress.gap
    return "Improving the plan" if gap is None or gap >= 1 else f"So far, at most {gap_percent(gap)} from the best"


def distance(outcome: Outcome) -> str:
    """How far from the best possible, for a table's column."""
    if outcome.objective is None:
        return "No plan exists" if outcome.status == "infeasible" else "No plan found"
    if outcome.status == "optimal":
        return "Proven best"
    return "Not known" if outcome.gap is None or outcome.gap >= 1 else f"At most {gap_percent(outcome.gap)}"


def cost_parts(order: Order, parts: CostBreakdown) -> str:
    if (order.costs or Costs()) == Costs():
        return "1 per piece over or short"
    named = {"over": parts.over, "short": parts.under, "handling": parts.handling, "packs": parts.lot_types}
    return ", ".join(f"{label}\xa0{number(cost)}" for label, cost in named.items() if cost)


def guessed(value: object) -> str:
    return f"Automatic: {value}" if value else "Automatic"
