"""The solver's benchmark command: what it prints for runs that finish, are capped, or contradict each other."""

import json

import pytest

from benchmarks import solver_cells
from benchmarks.solver import main
from benchmarks.solver_runner import Run, Runner
from benchmarks.synthetic import synthetic_order
from tests.solver.exhaustive import exhaustive_optimum


def rows_of(markdown):
    """The first table's rows, each as a dictionary by column title."""
    titles, _, *rows = (line.strip("| ").split(" | ") for line in markdown.split("\n\n")[0].splitlines())
    return [dict(zip(titles, row, strict=True)) for row in rows]


def test_a_folder_is_run_with_all_three_methods_and_held_against_its_best_known_costs(tmp_path, capsys):
    order = synthetic_order("shape-1")
    optimum = exhaustive_optimum(order)
    (tmp_path / "small.json").write_text(json.dumps(order))
    (tmp_path / "best-known.json").write_text(json.dumps({"small": {"cost": optimum - 1}}))
    assert main([str(tmp_path), "--repeats", "1", "--cap", "600", "--statistics"]) == 1
    printed = capsys.readouterr()
    (row,) = rows_of(printed.out)
    assert row["cost"] == f"{optimum:.2f}"
    assert [row[f"{method} gap"] for method in ("auto", "reference", "HiGHS")] == ["0"] * 3
    assert "| 1,550 | 513 |" in printed.out
    assert printed.err.startswith("small: one run's proof contradicts another's plan")


def test_a_method_that_cannot_take_an_order_is_not_run():
    runner, order = Runner(cap=1, repeats=1, threads=1, memory_bytes=8e9), synthetic_order("shape-5")
    assert runner.method(order, "highs").note == "too large"
    assert runner.method(order | {"costs": {"under": 3}}, "reference").note == "refused"


def test_a_run_past_its_memory_is_ended():
    runner = Runner(cap=600, repeats=1, threads=1, memory_bytes=1e6)
    assert runner.method(synthetic_order("64-sizes"), "auto").note == "memory limit"


def test_a_capped_run_is_shown_as_such_and_its_ratio_as_a_least_value():
    quick, capped = Run(finished=True, seconds=0.5), Run(seconds=60.0, objective=200.0, lower_bound=197.0)
    assert (solver_cells.seconds(capped), solver_cells.gap(capped)) == ("capped at 60 s", "1.5%")
    assert (solver_cells.ratio(capped, quick), solver_cells.ratio(quick, capped)) == ("> 120×", solver_cells.NOTHING)


def test_an_unknown_order_is_refused_with_the_names_there_are(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["--orders", "shape-6"])
    assert "shape-5" in capsys.readouterr().err
