"""Every example in docs/rules.md gives what the page prints."""

import json
import re
import textwrap
from pathlib import Path

import pytest

import lotsmith

PAGE = (Path(__file__).parents[2] / "docs" / "rules.md").read_text(encoding="utf-8")
EXAMPLE = re.compile(r"```(json|python)\n([^`]*)```\n\n```text\n([^`]*)```")
EXAMPLES = EXAMPLE.findall(PAGE)


def run(language, source):
    order = lotsmith.parse_order(json.loads(EXAMPLES[0][1]))
    if language == "json":
        return lotsmith.solve(lotsmith.revise(order, json.loads(source)))
    names = {"lotsmith": lotsmith, "order": order}
    exec(source, names)
    return names["result"]


def printed(result):
    if result.status != "optimal":
        return textwrap.fill(f"{result.status}: {result.message}", 116) + "\n"
    lines = [f"cost {result.objective:g}, {result.total_supply} pieces"]
    for lot_type in result.lot_types:
        served = [
            f"{each.branch} {delivery.lots}"
            for each in result.assignments
            for delivery in each.deliveries
            if delivery.lot_type == lot_type.id
        ]
        lines.append(f"lots of {tuple(lot_type.pieces)}: {', '.join(served) or 'none'}")
    if sweep := result.sweep:
        costs = [f"{point.objective:g} with {point.max_lot_types}" for point in sweep.points]
        lines.append(f"sweep: {', '.join(costs)}; floor {sweep.floor:g}")
    if gain := result.comparison:
        lines.append(
            f"today's packs cost {gain.current.objective:g}; saved: {gain.cost_saved:g} in cost, "
            f"{gain.pieces_over_saved:g} pieces over, {gain.pieces_short_saved:g} pieces short"
        )
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize(("language", "source", "shown"), EXAMPLES, ids=range(len(EXAMPLES)))
def test_an_example_gives_what_the_page_shows(language, source, shown):
    assert printed(run(language, source)) == shown


def test_no_block_on_the_page_is_left_out():
    assert PAGE.count("```") == 4 * len(EXAMPLES)
