"""A random table, written in a random dialect, reads back as it was."""

import csv
import os
import random

import pytest

from tests.tables.files import as_csv, as_ods, as_xls, as_xlsx, reading

SEEDS = int(os.environ.get("TEST_DIALECTS", 450))
RANGES = [
    "XS S M L XL XXL 3XL",
    "34 36 38 40 42 44 46",
    "6 6.5 7 7.5 8 8.5 9",
    "36 36,5 37 37,5 38",
    "02 04 06 08 10",
    "70B 75A 75B 80B 80C",
    "30/32 32/32 32/34 34/34",
    "86/92 98/104 110/116 122/128",
    "92 98 104 110 116 122",
    "PP P M G GG",
]
TOWNS = "Köln,Fürth,Gießen,Ulm,Bad Tölz,Hof,Jena Mitte,Kiel,Lübeck,City Mall,St. Wendel,Outlet".split(",")  # noqa: SIM905
# Branch, size, quantity, total, town, postcode.
LANGUAGES = [
    "Store,Size,Qty,Total,City,Postcode",
    "Branch ID,size,Forecast,Grand Total,Region,Area m2",
    "Filiale,Größe,Menge,Summe,Ort,PLZ",
    "Magasin,Taille,Quantité,Total général,Ville,Code postal",
    "Tienda,Talla,Unidades,Suma,Ciudad,Código postal",
    "Negozio,Taglia,Pezzi,Totale,Città,CAP",
    "Winkel,Maat,Aantal,Totaal,Plaats,Postcode",
]


class Dialect:
    def __init__(self, seed):
        self.draw = draw = random.Random(seed)
        sizes = draw.choice(RANGES).split()
        self.sizes = sizes[draw.randint(0, 1) :][: draw.randint(3, 7)]
        count = draw.randint(6, len(TOWNS))
        numbers = sorted(draw.sample(range(1, 900), count))
        pattern = draw.choice(["{:04}", "{}", "F{:03}", "DE-{}", "Store {}", None])
        self.ids = [pattern.format(number) for number in numbers] if pattern else draw.sample(TOWNS, count)
        self.scale, self.digits = draw.choice([(6, 0), (40, 0), (8, 1), (30, 2), (3000, 2)])
        self.demand = [[self._quantity() for _ in self.sizes] for _ in self.ids]
        self.words = draw.choice([str, str.upper, str.lower])(draw.choice(LANGUAGES)).split(",")
        self.format = draw.choice(["csv"] * 5 + ["xlsx", "xls", "ods"])
        self.marks = draw.choice([(".", ""), (",", ""), (".", ","), (",", "."), (",", "\xa0"), (".", "'")])
        if not self.digits:  # With no decimal in sight, 1.234 would be ambiguous.
            self.marks = (self.marks[0], "")
        self.as_text = self.format == "csv" or self.chance(0.3)
        self.none = draw.choice(["", "-", "x", None])

    def chance(self, probability=0.4):
        return self.draw.random() < probability

    def _quantity(self):
        return 0 if self.chance(0.15) else round(self.draw.uniform(1, self.scale), self.digits)

    def cell(self, value):
        if value == 0 and self.none is not None:
            return self.none
        if not self.as_text:
            return round(value, self.digits)
        return f"{value:,.{self.digits}f}".translate({ord("."): self.marks[0], ord(","): self.marks[1]})

    def label(self, text):
        if self.format != "csv" and not self.as_text and text.replace(".", "").isdigit() and text[0] != "0":
            return float(text)
        return f" {text}  " if self.chance(0.1) else text

    def crossed(self, corner, across, down, values, described):
        """A table with totals under known, unknown or no labels, on either side."""
        across, down, values = list(across), list(down), [list(row) for row in values]
        if self.chance():
            at = self.draw.choice([0, len(across)])
            across.insert(at, self.draw.choice([self.words[3], self.words[3], "Zusammen", ""]))
            values = [[*row[:at], sum(row), *row[at:]] for row in values]
        if self.chance():
            at = self.draw.choice([0, len(down), len(down)])
            down.insert(at, self.draw.choice([self.words[3], self.words[3], "Everything", ""]))
            values.insert(at, [sum(column) for column in zip(*values, strict=True)])
        rows = [[corner, *map(self.label, across)]]
        rows += [[self.label(name), *map(self.cell, row)] for name, row in zip(down, values, strict=True)]
        return self.with_descriptions(rows, self.ids) if described else rows

    def with_descriptions(self, rows, ids):
        for header, values in ((self.words[4], TOWNS), (self.words[5], ["50667", "120", "01067", "7"])):
            if self.chance():
                of_branch = {name: self.draw.choice(values) for name in ids}
                at = self.draw.choice([1, len(rows[0])])
                rows[0].insert(at, header)
                for row in rows[1:]:
                    row.insert(at, of_branch.get(str(row[0]).strip().removesuffix(".0"), ""))
        return rows

    def listed(self):
        rows = [
            [self.label(name), self.label(size), self.cell(value)]
            for row, (name, values) in enumerate(zip(self.ids, self.demand, strict=True))
            for column, (size, value) in enumerate(zip(self.sizes, values, strict=True))
            if value or not row or not column or self.chance()
        ]
        if self.chance():
            self.draw.shuffle(rows)
        if self.chance():
            rows.append([self.draw.choice([self.words[3], ""]), "", self.cell(sum(map(sum, self.demand)))])
        rows = self.with_descriptions([self.words[:3], *rows], self.ids)
        order = self.draw.sample(range(len(rows[0])), len(rows[0])) if self.chance() else range(len(rows[0]))
        return [[row[at] for at in order] for row in rows]

    def rows(self, shape):
        if shape == "row_per_size":
            rows = self.listed()
        elif shape == "sizes_as_columns":
            rows = self.crossed(self.words[0], self.sizes, self.ids, self.demand, True)
        else:
            rows = self.crossed(self.words[1], self.ids, self.sizes, zip(*self.demand, strict=True), False)
        if self.chance():
            rows.insert(self.draw.randint(1, len(rows)), [])
        titles = [
            ["Spring order 2026"],
            ["Season:", "SS26"],
            [],
            ["Week", self.label("12")],
            ["Demand by store and size"],
        ]
        notes = [[], ["* Forecast, in pieces"], ["Source: planning system"], ["Page 1 of 1"]]
        rows = (
            self.draw.sample(titles, self.draw.randint(0, 3)) + rows + self.draw.sample(notes, self.draw.randint(0, 2))
        )
        margin, width = [""] * self.draw.choice([0, 0, 0, 1, 2]), max(map(len, rows)) + self.draw.randint(0, 2)
        return [margin + row + [""] * (width - len(row)) for row in rows] if self.chance(0.7) else rows

    def file(self, rows):
        if self.format != "csv":
            cover = {"Read me": [["Fill in the next sheet"], ["Year", 2026]]} if self.chance() else {}
            return {"xlsx": as_xlsx, "xls": as_xls, "ods": as_ods}[self.format](cover | {"Order": rows})
        choose = self.draw.choice
        return as_csv(
            rows,
            choose(",;\t|"),
            choose(["\n", "\r\n", "\r"]),
            choose(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
            choose([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        )


@pytest.mark.parametrize("shape", ["sizes_as_columns", "branches_as_columns", "row_per_size"])
def test_a_table_in_a_random_dialect_reads_back(shape):
    for seed in range(SEEDS // 3):
        dialect = Dialect(f"{shape} {seed}")
        rows = dialect.rows(shape)
        story = "\n".join([f"seed {seed}, {dialect.format}", *map(str, rows)])
        try:
            found = reading(dialect.file(rows))
        except ValueError as error:
            pytest.fail(f"{error}\n{story}")
        [article] = found.articles
        assert (found.report.shape, article.sizes) == (shape, dialect.sizes), story
        assert {each.id: each.demand for each in article.branches} == dict(
            zip(dialect.ids, dialect.demand, strict=True)
        ), story
