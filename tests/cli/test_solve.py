"""`lotsmith solve`, on three branches that two lot-types fit exactly: 1-2-1 once and twice, and 3-1-0 once."""

import io
import json
import signal
from pathlib import Path

import openpyxl
import pytest
from rich.console import Console

import lotsmith as library
from app.cli.progress import progress_line

SOLVE = "solve demand.csv --multiplicities 1-2 --min-per-lot 4 --max-per-lot 4 --min-supply 0 --max-supply 99"


def lot_types(result):
    return sorted(each["pieces"] for each in result["lot_types"])


def test_a_table_with_no_rules_gets_a_readable_plan(lotsmith):
    run = lotsmith("solve demand.csv")
    assert "Read 3 branches and 16 pieces" in run.err
    assert all(text in run.out for text in ("No better plan exists", "Lots to order", "Most lot-types"))


def test_json_is_all_that_standard_output_holds(lotsmith):
    result = lotsmith(f"{SOLVE} -k 2 --json").json
    assert (result["status"], result["objective"], lot_types(result)) == ("optimal", 0, [[1, 2, 1], [3, 1, 0]])


def test_business_rules_have_flags(lotsmith):
    flags = (
        "--allowed-per-lot 4,6 --max-per-size 3,3,2 --cost-under 3 --cost-over 0,5 --cost-per-lot 0.1 --gap 1% "
        "--cost-per-lot-type 2 --presentation-minimum 1 --scenarios '25%:0.8; 75%:1.2' --required-lot-types 1,1,1"
    )
    rules = lotsmith(f"solve demand.csv --json {flags}").json["rules"]
    assert rules["costs"] == {"over": 0.5, "under": 3, "per_lot": 0.1, "per_lot_type": 2}
    assert rules["scenarios"] == [{"probability": 0.25, "factor": 0.8}, {"probability": 0.75, "factor": 1.2}]
    assert (rules["pieces_per_lot"], rules["pieces_per_size"]["max"]) == ({"allowed": [4, 6]}, [3, 3, 2])
    assert (rules["presentation_minimum"], rules["required_lot_types"]) == (1, [[1, 1, 1]])
    assert rules["options"]["relative_gap"] == 0.01


def test_flags_win_over_an_orders_rules(lotsmith):
    order = {"sizes": ["S"], "branches": [{"id": "a", "demand": [4]}], "max_lot_types": 3, "costs": {"over": 2}}
    Path("order.json").write_text(json.dumps(order))
    rules = lotsmith("solve order.json -k 1 --cost-under 5 --json").json["rules"]
    assert (rules["max_lot_types"], rules["costs"]["over"], rules["costs"]["under"]) == (1, 2, 5)


def test_stock_and_a_catalogue_come_as_tables(lotsmith):
    Path("stock.csv").write_text("Store,S,M\n03,2,0\n")
    Path("packs.csv").write_text("Pack,L,M,S\nA,1,2,1\nB,0,1,1\nC,5,5,5\n")
    result = lotsmith("solve demand.csv --stock stock.csv --catalogue packs.csv -k 2 --multiplicities 1,2 --json").json
    assert (result["objective"], lot_types(result)) == (0, [[1, 1, 0], [1, 2, 1]])


def test_what_ifs_are_shown_and_exported(lotsmith):
    run = lotsmith(f"{SOLVE} -k 2 --sweep 2 --compare 1,2,1 -o plan.xlsx -o plan.json")
    result = json.loads(Path("plan.json").read_text())
    # With 1-2-1 alone, the third branch is 2 short in S and 1 over in both M and L.
    assert [point["objective"] for point in result["sweep"]["points"]] == [4, 0]
    assert "How many lot-types are worth it?" in run.out
    assert "The new plan costs 4 (100%) less than today's packs." in run.out
    assert openpyxl.load_workbook("plan.xlsx").sheetnames[-2:] == ["How many lot-types", "Today's packs"]


def test_packs_that_cannot_meet_the_window_still_leave_the_new_plan(lotsmith):
    run = lotsmith(f"{SOLVE} -k 2 --compare 50,50,50")
    assert "Today's packs cannot keep these rules" in run.out
    assert "No better plan exists" in run.out


def test_a_run_again_takes_the_earlier_rules_and_can_keep_the_lot_types(lotsmith):
    lotsmith(f"{SOLVE} -k 2 -o plan.json")
    changed = lotsmith("solve demand.csv --from plan.json -k 1 --json").json
    assert (changed["objective"], changed["rules"]["pieces_per_lot"]) == (4, {"min": 4, "max": 4})
    Path("opened.csv").write_text(Path("demand.csv").read_text() + "04,0,0,4\n")
    kept = lotsmith("solve opened.csv --from plan.json --keep-lot-types --json").json
    assert (lot_types(kept), len(kept["assignments"])) == ([[1, 2, 1], [3, 1, 0]], 4)


def test_the_name_of_the_output_says_what_is_written(lotsmith):
    lotsmith(f"{SOLVE} -k 2 -o all -o erp.csv --semicolon")
    assert sorted(each.name for each in Path("all").iterdir()) == [
        *["allocation.csv", "lot-types.csv", "result.json", "result.xlsx"]
    ]
    assert Path("erp.csv").read_text("utf-8-sig").startswith("branch;lot_type;lots;pieces")
    assert Path("erp-lot-types.csv").read_text("utf-8-sig").startswith("lot_type;size")


def test_all_articles_are_solved_into_one_export(lotsmith):
    found = lotsmith("solve examples/two-articles.csv --all-articles -o allocation.csv --json").json
    assert [(each["name"], each["result"]["status"]) for each in found["articles"]] == [
        *[("Tee", "optimal"), ("Polo", "optimal")]
    ]
    assert len(Path("allocation.csv").read_text().splitlines()) == 1 + 2 * 3


def test_rules_that_collide_are_an_answer_and_not_an_error(lotsmith):
    run = lotsmith(f"{SOLVE} --max-supply 5")
    assert (run.code, "No plan can keep these rules" in run.out) == (0, True)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("demand.csv -k many", "--max-lot-types: 'many' is not a whole number"),
        ("demand.csv -k 0", "--max-lot-types: "),
        ("demand.csv --min-supply 9 --max-supply 5", "--min-supply, --max-supply: min (9) is above max (5)"),
        ("demand.csv --max-per-size 1,2", "--max-per-size: The list has 2 entries"),
        ("demand.csv --scenarios 0.5:1", "--scenarios: The probabilities add up to 0.5"),
        ("demand.csv --time-limit 0", "--time-limit: "),
        ("demand.csv --catalogue missing.csv", "missing.csv: Cannot be read"),
        ("demand.csv --compare examples/catalogue.csv", "examples/catalogue.csv: Lot-type 'Flat 6' has size 'XS'"),
        ("demand.csv --stock examples/two-articles.csv", "examples/two-articles.csv: The stock table is for"),
        ("demand.csv --keep-lot-types", "--keep-lot-types: Name the result"),
        ("demand.csv --from examples/order.json", "This is no result"),
        ("demand.csv -o demand.csv", "would overwrite an input"),
        ("demand.csv -o plan.pdf", "An output is"),
        ("demand.csv -o demand.csv/plan.xlsx", "Cannot be written"),
        ("examples/order.json --sheet 2", "--sheet: This flag is for demand tables"),
        ("broken.json", "broken.json: This is not valid JSON"),
        ("ragged.json", "/branches/0/demand: Branch 'a' has 2 demand values"),
    ],
)
def test_a_refusal_exits_with_2_and_names_the_place(lotsmith, line, message):
    Path("broken.json").write_text('{"sizes": [')
    Path("ragged.json").write_text('{"sizes": ["S"], "branches": [{"id": "a", "demand": [1, 2]}]}')
    run = lotsmith(f"solve {line}")
    assert (run.code, run.out) == (2, "")
    assert message in run.err


def test_ctrl_c_asks_the_solver_to_stop_and_keeps_its_plan(lotsmith, monkeypatch):
    solve, asked = library.solve, []

    def interrupted(order, *, stop, **others):
        result = solve(order, **others)
        signal.raise_signal(signal.SIGINT)
        asked.append(stop())
        return result

    monkeypatch.setattr(library, "solve", interrupted)
    assert (lotsmith(f"{SOLVE} -o plan.json").code, asked, Path("plan.json").exists()) == (0, [True], True)


def test_a_terminal_shows_the_best_plan_and_the_bound_while_it_waits(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    screen = io.StringIO()
    with progress_line(Console(file=screen, force_terminal=True, width=120), "Tee: ") as heard:
        heard(library.Progress(phase="pricing", objective=1200, lower_bound=1188, gap=0.01))
    assert "best 1,200 | bound 1,188 | gap 1% | pricing" in screen.getvalue()
