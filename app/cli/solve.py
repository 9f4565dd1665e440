"""`lotsmith solve`: an order or a demand table to a plan, with no service."""

from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console

import lotsmith
from app.cli.files import write_file
from app.cli.flags import faults_at_flags, with_flag_names, with_reading_flags, with_rule_flags
from app.cli.order_input import Request, apply_flags, load_orders, lot_type_files
from app.cli.progress import progress_line, stop_on_interrupt, warm_up
from app.cli.result_files import export, plan_outputs, result_document
from app.cli.result_summary import print_result
from app.cli.terminal import console, print_json, printable
from lotsmith.exports.plan import Batch, Plan

LIMITS = lotsmith.Limits(max_time_limit_seconds=10**9)


@with_reading_flags
@with_rule_flags
def solve(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A demand table or a JSON order; - for standard input")],
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="F",
            help="Write a .xlsx, .json or .csv file, or all of them into a folder; may be repeated",
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON instead of a summary")] = False,
    semicolon: Annotated[
        bool, typer.Option("--semicolon", help="Write CSV with semicolons and decimal commas")
    ] = False,
    name: Annotated[str | None, typer.Option(help="What to call the order")] = None,
    stock: Annotated[Path | None, typer.Option(help="A table of the pieces already in each branch")] = None,
    earlier: Annotated[
        Path | None,
        typer.Option(
            "--from", help="Run again: start from this JSON result's rules and plan", rich_help_panel="What if"
        ),
    ] = None,
    keep_lot_types: Annotated[
        bool,
        typer.Option(
            "--keep-lot-types",
            help="With --from: keep its lot-types, and only allocate anew",
            rich_help_panel="What if",
        ),
    ] = False,
    **flags: Any,
) -> None:
    """Find the best lot-types for an order or a demand table, with no service. Ctrl-C keeps the best plan so far."""
    messages = console(stderr=True)
    inputs = {"/demand": file, "/stock": stock} | {f"/{field}": path for field, path in lot_type_files(flags).items()}
    with faults_at_flags(flags, inputs):
        files = plan_outputs(output or [], inputs.values())
        orders, notes = load_orders(file, stock, name, flags)
        requests = apply_flags(orders, flags, earlier, keep_lot_types)
        reviews = [lotsmith.review(request.order, LIMITS) for request in requests]
        for note in notes:
            messages.print(printable(with_flag_names(note)), style="dim")
        for request, review in zip(requests, reviews, strict=True):
            for warning in review.warnings:
                messages.print(printable(f"{_title(request, requests)}Warning: {warning.detail}."), style="yellow")
        batch = _solve_all(requests, messages)
        combined = len(batch) > 1 or bool(flags.get("all_articles"))
        for path, kind in files.items():
            write_file(path, export(kind, batch, combined=combined, semicolon=semicolon))
    if as_json:
        print_json(result_document(batch, combined=combined))
    else:
        for order, result in batch:
            print_result(console(), Plan(order, result))
    for path in files:
        messages.print(printable(f"Wrote {path}"))


def _solve_all(requests: list[Request], messages: Console) -> Batch:
    warm_up(messages)
    batch = []
    with stop_on_interrupt() as stop:
        for request in requests:
            with progress_line(messages, _title(request, requests)) as heard:
                result = lotsmith.solve(
                    request.order, start=request.start, stop=stop.is_set, on_progress=heard, limits=LIMITS
                )
            batch.append((request.order, result))
    return batch


def _title(request: Request, requests: list[Request]) -> str:
    return f"{request.order.name}: " if len(requests) > 1 else ""
