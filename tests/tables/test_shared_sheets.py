"""The cases in ../shared, each with its right reading."""

import csv
import json

import pytest

from lotsmith.tables import TableError, read_demand
from tests.conftest import SHARED

pytestmark = pytest.mark.shared

EXPECTED = SHARED / "sheets" / "expected.json"
CASES = json.loads(EXPECTED.read_text()) if EXPECTED.exists() else {}


@pytest.mark.parametrize("name", CASES)
def test_a_sheet_reads_as_expected_or_is_refused_by_name(name):
    data, expected = (SHARED / "sheets" / name).read_bytes(), CASES[name]
    if "refused_naming" in expected:
        with pytest.raises(TableError) as refusal:
            read_demand(data)
        assert all(word in str(refusal.value) for word in expected["refused_naming"])
    else:
        assert read_demand(data).articles[0].model_dump(exclude={"name"}) == expected


@pytest.mark.parametrize("path", sorted((SHARED / "demand").glob("*.csv")), ids=lambda path: path.name)
@pytest.mark.parametrize("prefix", ["", "Town "])
def test_real_sales_lose_no_branch_to_a_chance_sum(path, prefix):
    header, *rows = csv.reader(path.read_text().splitlines())
    letters = str.maketrans("0123456789", "bcdfghjkqw") if prefix else {}
    rows = [[prefix + row[0].translate(letters), *row[1:]] for row in rows]
    [article] = read_demand("\n".join(map(",".join, [header, *rows])).encode()).articles
    assert article.sizes == header[1:]
    assert [[each.id, *each.demand] for each in article.branches] == [[row[0], *map(float, row[1:])] for row in rows]
