"""How long reading takes: synthetic tables of growing length, in each format. Run `python -m benchmarks.reading`."""

import argparse
import io
import math
import random
import sys
import time
from collections.abc import Callable

import xlsxwriter

from lotsmith.tables import read_demand

SIZES = ["XS", "S", "M", "L", "XL", "XXL", "3XL", "4XL"]
TARGET_ROWS, TARGET_SECONDS = 200_000, 3.0
MOST_GROWTH = 1.5

Rows = list[list[str | float]]


def row_per_size(count: int) -> Rows:
    draw = random.Random(count)
    body: Rows = [
        [f"{at // len(SIZES) + 1:05}", SIZES[at % len(SIZES)], round(draw.expovariate(0.2), 6)] for at in range(count)
    ]
    return [["store", "size", "qty"], *body]


def plain_csv(rows: Rows) -> bytes:
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()


def german_csv(rows: Rows) -> bytes:
    lines = [f"{store};Köln;Hemd;{size};{str(quantity).replace('.', ',')}" for store, size, quantity in rows[1:]]
    return "\r\n".join(["Bedarf Frühjahr", "", "Filiale;Ort;Artikel;Größe;Menge", *lines]).encode("cp1252")


def workbook(rows: Rows) -> bytes:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return out.getvalue()


FORMATS: dict[str, Callable[[Rows], bytes]] = {"CSV": plain_csv, "German CSV, 5 columns": german_csv, "xlsx": workbook}


def seconds_to_read(data: bytes, rows: Rows, clock: Callable[[], float]) -> float:
    started = clock()
    report = read_demand(data).report
    elapsed = clock() - started
    if abs(report.total_demand - sum(float(row[2]) for row in rows[1:])) > 1e-3:
        raise SystemExit("The table was misread")
    return elapsed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5, help="The best of this many readings counts")
    parser.add_argument("--cpu", action="store_true", help="Measure processor time, for a busy machine")
    arguments = parser.parse_args()
    clock = time.process_time if arguments.cpu else time.perf_counter
    counts = [TARGET_ROWS // 4, TARGET_ROWS // 2, TARGET_ROWS, TARGET_ROWS * 2]
    print("| file | " + " | ".join(f"{count:,} rows" for count in counts) + " | time per row, last to first |")
    print("| --- |" + " ---: |" * (len(counts) + 1))
    met = True
    for name, write in FORMATS.items():
        files = {count: (write(rows := row_per_size(count)), rows) for count in counts}
        times = dict.fromkeys(counts, math.inf)
        # The lengths take turns, or a machine whose speed drifts would show as growth.
        for _ in range(arguments.repeats):
            for count, (data, rows) in files.items():
                times[count] = min(times[count], seconds_to_read(data, rows, clock))
        growth = times[counts[-1]] / counts[-1] / (times[counts[0]] / counts[0])
        print(
            f"| {name} | " + " | ".join(f"{each:.2f} s" for each in times.values()) + f" | {growth:.2f} |", flush=True
        )
        met &= times[TARGET_ROWS] < TARGET_SECONDS and growth < MOST_GROWTH
    print(f"\n{TARGET_ROWS:,} rows in under {TARGET_SECONDS:g} s, and linear growth: {'met' if met else 'NOT met'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
