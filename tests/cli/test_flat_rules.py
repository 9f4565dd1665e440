"""Rules as the text of flags and form fields."""

import pytest

from lotsmith import InputError, Rules
from lotsmith.flat_rules import RULE_FIELDS, fields_from_rules, rules_from_fields


def test_every_rule_has_a_field():
    assert {field.path[0] for field in RULE_FIELDS.values()} == set(Rules.model_fields)


def test_the_examples_are_valid_and_survive_a_round_trip():
    rules = rules_from_fields({name: field.example for name, field in RULE_FIELDS.items()})
    Rules.model_validate(rules)
    assert rules_from_fields(fields_from_rules(rules)) == rules


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("multiplicities", "0, 2-4; 8", [0, 2, 3, 4, 8]),
        ("max_supply", "10.500", 10500),
        ("cost_over", "0,25", 0.25),
        ("catalogue", "1-2-1 | 0-1-1", [[1, 2, 1], [0, 1, 1]]),
        ("catalogue", "[[1,2],[2,1]]", [[1, 2], [2, 1]]),
        ("presentation_minimum", "1 0 1", [1, 0, 1]),
    ],
)
def test_a_field_is_read_as_people_type_it(name, text, value):
    assert RULE_FIELDS[name].parse(text) == value


def test_all_faulty_fields_are_refused_at_once():
    with pytest.raises(InputError) as caught:
        rules_from_fields({"multiplicities": "8-1", "cost_over": "1,500", "max_supply": "", "colour": "red"})
    assert [fault.pointer for fault in caught.value.faults] == ["/multiplicities", "/costs/over", "/colour"]
