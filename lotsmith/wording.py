"""A result in a buyer's words, the same in the workbook, on the command line and on the pages."""

import math

from lotsmith.flat_rules import RULE_FIELDS, fields_from_rules
from lotsmith.order import Rules
from lotsmith.result import Comparison, Outcome, Result

STOPS = {
    "gap_reached": "The search ended at the gap that was asked for.",
    "time_limit": "The search reached its time limit.",
    "cancelled": "The search was stopped.",
    "memory_limit": "The search reached its memory limit.",
}


def verdict(outcome: Outcome) -> str:
    """What is proven, in one line with no full stop."""
    if outcome.status == "optimal":
        return "No better plan exists"
    if outcome.status == "infeasible":
        return "No plan can keep these rules"
    if outcome.status == "unknown":
        return "No plan was found"
    if outcome.gap is None or outcome.gap >= 1:
        return "A valid plan; how far it is from the best is not yet known"
    return f"At most {gap_percent(outcome.gap)} from the best possible"


def explanation(outcome: Outcome) -> str:
    """A sentence or two to go under the verdict."""
    if outcome.status == "optimal":
        return "It is proven that no plan within these rules costs less."
    if outcome.status == "infeasible":
        return outcome.message or "It is proven that the rules collide."
    stop = STOPS.get(outcome.stop_reason, "")
    if outcome.objective is None:
        return outcome.message or f"{stop} More time may find a plan.".strip()
    bound = math.floor(100 * (outcome.lower_bound or 0)) / 100
    return f"{stop} This plan costs {amount(outcome.objective)}, and none can cost less than {amount(bound)}.".strip()


def gap_percent(gap: float) -> str:
    """A gap as a percentage, rounded up so that 'at most' stays true."""
    digits = 2 if gap < 0.001 else 1
    return f"{max(math.ceil(round(gap * 100 * 10**digits, 9)), int(gap > 0)) / 10**digits:g}%"


def amount(value: float, digits: int = 2) -> str:
    """A number with thousands separators and no trailing zeros."""
    text = f"{round(value, digits) + 0.0:,.{digits}f}"
    return text.rstrip("0").rstrip(".") if digits else text


def counted(number: int, thing: str, plural: str | None = None) -> str:
    """'1 lot', '1,200 lots'."""
    return f"{number:,} {thing if number == 1 else plural or thing + 's'}"


def comparison_verdict(comparison: Comparison) -> str:
    """What the new plan gains over today's packs, or why the two cannot be compared."""
    current, saved = comparison.current, comparison.cost_saved
    if current.objective is None:
        if current.status == "infeasible":
            return f"Today's packs cannot keep these rules. {current.message or ''}".strip()
        return "No allocation of today's packs was found in time."
    if saved is None:
        return f"Today's packs cost {amount(current.objective)}; there is no new plan to compare them with."
    if abs(saved) < 0.005:
        return "The new plan costs the same as today's packs."
    share = f" ({amount(100 * abs(saved) / current.objective, 1)}%)" if current.objective else ""
    return f"The new plan costs {amount(abs(saved))}{share} {'less' if saved > 0 else 'more'} than today's packs."


def comparison_lines(result: Result) -> list[tuple[str, float | None, float | None, float | None]]:
    """Each figure of the comparison: its label, today's packs, the new plan, and what is saved."""
    if not (comparison := result.comparison):
        return []
    old, new = comparison.current.fit, result.fit
    return [
        ("Cost", comparison.current.objective, result.objective, comparison.cost_saved),
        (
            "Pieces over",
            old.pieces_over if old else None,
            new.pieces_over if new else None,
            comparison.pieces_over_saved,
        ),
        (
            "Pieces short",
            old.pieces_short if old else None,
            new.pieces_short if new else None,
            comparison.pieces_short_saved,
        ),
    ]


def rule_lines(rules: Rules) -> list[tuple[str, str]]:
    """Each rule that binds the plan, as a label and a value."""
    fields = fields_from_rules(rules.model_dump(mode="json", exclude={"options", "what_if"}))
    if rules.catalogue and len(rules.catalogue) > 6:
        fields["catalogue"] = counted(len(rules.catalogue), "lot-type")
    return [
        (RULE_FIELDS[name].label, f"{int(text):,}" if text.isdigit() else text.replace(",", ", "))
        for name, text in fields.items()
    ]
