"""Seeded synthetic orders, as JSON with every rule given: small enough for an oracle, and awkward on purpose."""

import math
import random
from itertools import product

MOST_SETS = 3000


def small_order(kind, seed, rules=(), *, branches=(2, 8), most_sets=MOST_SETS):
    """An order of one of the `KINDS`, under some of the `RULES`, with at most `most_sets` sets of lot-types."""
    draw = random.Random(f"{kind} {seed}")
    for _ in range(10_000):
        order = _plain_order(draw, draw.randint(*branches))
        KINDS[kind](order, draw)
        for rule in RULES:
            if rule in rules:
                RULES[rule](order, draw)
        if rules and kind != "parity" and draw.random() < 0.7:
            # Rules change what can be delivered, and too many orders would have no plan.
            order["total_supply"] = {"min": order["total_supply"]["min"] // 2, "max": 3 * order["total_supply"]["max"]}
        count = len(applicable_lot_types(order))
        if count and math.comb(count, min(order["max_lot_types"], count // 2)) <= most_sets:
            return order | {"name": " ".join([kind, str(seed), *rules])}
    raise ValueError(f"No order of the kind '{kind}' has at most {most_sets} sets of lot-types")


def mixed_order(seed, **shape):
    """An order of any kind under any mix of business rules."""
    draw = random.Random(seed)
    share = draw.choice([0.2, 0.4, 0.7])
    return small_order(draw.choice(list(KINDS)), seed, [rule for rule in RULES if draw.random() < share], **shape)


def with_options(order, **options):
    return order | {"options": order.get("options", {}) | options}


def each_size(order, value):
    return value if isinstance(value, list) else [value] * len(order["sizes"])


def lot_totals(order):
    rule = order["pieces_per_lot"]
    return rule.get("allowed") or range(rule["min"], rule["max"] + 1)


def applicable_lot_types(order):
    """Every lot-type of the order, the required ones first."""
    offered = order.get("catalogue")
    if offered is None:
        ends, totals = [each_size(order, order["pieces_per_size"][end]) for end in ("min", "max")], lot_totals(order)
        ranges = [range(low, high + 1) for low, high in zip(*ends, strict=True)]
        offered = [pieces for pieces in product(*ranges) if sum(pieces) in totals]
    return list(dict.fromkeys(map(tuple, [*order.get("required_lot_types", []), *offered])))


def _plain_order(draw, branch_count):
    size_count, most = draw.choice([1, 2, 3, 3, 4, 4, 5]), draw.randint(1, 4)
    least = draw.choice([0, 0, 0, 1])
    fewest = draw.randint(max(1, least * size_count), max(1, least * size_count, most * size_count // 2))
    order = {
        "sizes": [f"size {size}" for size in range(size_count)],
        "branches": [{"id": f"{number:03}"} for number in range(branch_count)],
        "max_lot_types": draw.choice([1, 2, 2, 3, 3, 4]),
        "multiplicities": list(range(1, draw.randint(2, 4))),
        "pieces_per_size": {"min": least, "max": most},
        "pieces_per_lot": {"min": fewest, "max": draw.randint(fewest, most * size_count)},
    }
    digits = draw.choice([0, 1, 2, 2, 7])
    _set_demand(order, lambda: round(draw.uniform(0, most * draw.choice([1, 1.5])), digits))
    least, most = _supply_range(order)
    centre = min(max(round(sum(sum(branch["demand"]) for branch in order["branches"])), least), most)
    spread = draw.choice([1, 3, centre // 10, centre])
    return order | {"total_supply": {"min": max(0, centre - spread), "max": centre + spread}}


def _set_demand(order, value):
    for branch in order["branches"]:
        branch["demand"] = [value() for _ in order["sizes"]]


def _supply_range(order):
    count, lots, totals = len(order["branches"]), order["multiplicities"], lot_totals(order)
    return count * min(lots) * min(totals), count * max(lots) * max(totals)


def _integrality_gap(order, draw):
    """Branches that want all or nothing of each size: half of several lot-types serves them better than whole ones."""
    most = draw.randint(1, 2)
    order["sizes"] = [f"size {size}" for size in range(draw.randint(4, 7) if most == 1 else 3)]
    order["branches"] += [{"id": f"extra {number}"} for number in range(8)]
    order["max_lot_types"], order["multiplicities"] = draw.randint(2, 3), [1]
    order["pieces_per_size"] = {"min": 0, "max": most}
    order["pieces_per_lot"] = {"min": 1, "max": most * len(order["sizes"])}
    _set_demand(order, lambda: round(draw.choice([0, most]) + draw.uniform(0, 0.2), 2))
    supply = round(sum(sum(branch["demand"]) for branch in order["branches"]))
    order["total_supply"] = {"min": supply - 1 if supply else 0, "max": supply + 1}


def _single_total(order, draw):
    total = draw.randint(order["total_supply"]["min"], order["total_supply"]["max"])
    order["total_supply"] = {"min": total, "max": total}


def _far_window(order, draw):
    low = draw.randint(*_supply_range(order))
    order["total_supply"] = {"min": low, "max": low + draw.randint(0, 4)}


def _parity(order, draw):
    """Every delivery is even, and the window is one odd number among the totals that can be reached."""
    if draw.random() < 0.5:
        order["multiplicities"] = [2, 4]
    else:
        total = order["pieces_per_lot"]["min"] + order["pieces_per_lot"]["min"] % 2
        order["pieces_per_lot"], order["multiplicities"] = {"min": total, "max": total}, [1, 2, 3]
    least, most = _supply_range(order)
    total = draw.randint(least, most - 1) | 1
    order["total_supply"] = {"min": total, "max": total}


def _spare_lot_types(order, draw):
    """More lot-types are allowed than there are."""
    order["sizes"] = order["sizes"][:2]
    order["pieces_per_size"], order["pieces_per_lot"] = {"min": 0, "max": 2}, {"min": draw.randint(1, 2), "max": 2}
    order["max_lot_types"] = draw.randint(6, 20)
    _set_demand(order, lambda: round(draw.uniform(0, 4), 2))
    _far_window(order, draw)


def _holes(order, draw):
    order["multiplicities"] = draw.choice([[1, 3], [2, 5], [7, 1, 4], [3], [1, 2, 6], [2, 3, 3, 9]])
    _set_demand(order, lambda: round(draw.uniform(0, 2 * max(order["multiplicities"])), 1))
    _far_window(order, draw)


def _zero_demand(order, draw):
    share = draw.choice([0.5, 1])
    for branch in order["branches"]:
        if draw.random() < share:
            branch["demand"] = [0] * len(order["sizes"])


def _huge_demand(order, draw):
    for branch in draw.choices(order["branches"], k=2):
        branch["demand"][draw.randrange(len(order["sizes"]))] = 10 ** draw.choice([3, 4, 5, 6, 9, 12]) - 0.25


def _ties(order, draw):
    """Equal branches, and demand halfway between two deliveries."""
    rows = [[draw.choice([0.5, 1, 1.5])] * len(order["sizes"]) for _ in range(2)]
    for branch in order["branches"]:
        branch["demand"] = list(draw.choice(rows))


def _fifteen_digits(order, draw):
    _set_demand(order, lambda: float(f"{draw.uniform(0, order['pieces_per_size']['max'] + 1):.15g}"))


KINDS = {
    "plain": lambda order, draw: None,
    "integrality gap": _integrality_gap,
    "single total": _single_total,
    "far window": _far_window,
    "parity": _parity,
    "spare lot-types": _spare_lot_types,
    "holes": _holes,
    "zero demand": _zero_demand,
    "huge demand": _huge_demand,
    "ties": _ties,
    "fifteen digits": _fifteen_digits,
}


def _cost(name, values):
    return lambda order, draw: order.setdefault("costs", {}).update({name: draw.choice(values)})


def _limits_by_size(order, draw):
    most = order["pieces_per_size"]["max"]
    low = [draw.choice([0, 0, 1]) for _ in order["sizes"]]
    order["pieces_per_size"] = {"min": low, "max": [draw.randint(max(least, most - 1), most + 1) for least in low]}


def _allowed_totals(order, draw):
    totals = range(max(1, min(lot_totals(order)) - 1), max(lot_totals(order)) + 2)
    order["pieces_per_lot"] = {"allowed": draw.sample(totals, min(len(totals), draw.randint(1, 3)))}


def _no_delivery(order, draw):
    order["multiplicities"] = [0, *order["multiplicities"]]


def _stock(order, draw):
    amounts = draw.choice([[0, 0, 1, 2], [0, 0.5, 1, 2.25]])
    for branch in order["branches"]:
        if draw.random() < 0.8:
            branch["stock"] = [draw.choice(amounts) for _ in order["sizes"]]


def _presentation_minimum(order, draw):
    order["presentation_minimum"] = draw.choice([1, [draw.choice([0, 0, 1, 1, 2, 3]) for _ in order["sizes"]]])


def _scenarios(order, draw):
    probabilities = draw.choice([[1], [0.5, 0.5], [0.25, 0.5, 0.25], [0, 0.1, 0.9], [1 / 3] * 3])
    factors = [0, 0.5, 0.7, 1, 1.3, 2, draw.uniform(0.5, 1.5)]
    order["scenarios"] = [{"probability": each, "factor": draw.choice(factors)} for each in probabilities]


def _any_lot_types(order, draw, count):
    return [[draw.randint(0, 3) for _ in order["sizes"]] for _ in range(count)]


def _catalogue(order, draw):
    order["catalogue"] = _any_lot_types(order, draw, draw.choice([1, 3, 8, 20]))
    if draw.random() < 0.5:
        del order["pieces_per_size"], order["pieces_per_lot"]


def _required(order, draw):
    order["required_lot_types"] = _any_lot_types(order, draw, draw.randint(1, min(2, order["max_lot_types"])))


RULES = {
    "over": _cost("over", [0, 0.4, 2, 3]),
    "under": _cost("under", [0, 0.7, 3, 10]),
    "per_lot": _cost("per_lot", [0.05, 0.35, 2]),
    "per_lot_type": _cost("per_lot_type", [0.1, 1, 2.5, 6]),
    "limits_by_size": _limits_by_size,
    "allowed_totals": _allowed_totals,
    "no_delivery": _no_delivery,
    "stock": _stock,
    "presentation_minimum": _presentation_minimum,
    "scenarios": _scenarios,
    "catalogue": _catalogue,
    "required": _required,
}
