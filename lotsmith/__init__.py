"""Lot-type design: which prepacks to order and where to send them, with a proof of how good the plan is."""

from lotsmith.defaults import prepare
from lotsmith.errors import Fault, InputError
from lotsmith.limits import Limits
from lotsmith.order import Order, Rules, parse_order
from lotsmith.result import Outcome, Progress, Result
from lotsmith.review import Review, review
from lotsmith.revision import revise
from lotsmith.solving import compare, run_again, solve, sweep, warm_up

__all__ = [
    "Fault",
    "InputError",
    "Limits",
    "Order",
    "Outcome",
    "Progress",
    "Result",
    "Review",
    "Rules",
    "compare",
    "parse_order",
    "prepare",
    "review",
    "revise",
    "run_again",
    "solve",
    "sweep",
    "warm_up",
]
