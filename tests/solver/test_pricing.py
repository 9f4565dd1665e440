"""Pricing against full enumeration, under random prices."""

import math

import numpy as np
import pytest

from benchmarks.synthetic import Shape, synthetic_order
from lotsmith.solver import pricing
from lotsmith.solver.problem import Prices
from lotsmith.solver.regions import free_region
from tests.solver.exhaustive import delivery_costs, exhaustive_optimum
from tests.solver.orders import applicable_lot_types, mixed_order
from tests.solver.searches import new_search

THOUSANDS = synthetic_order("thousands of lot-types", Shape(40, 7, 3, (0, 3), (8, 10), (600, 700), 2, scatter=0.5))


class Market:
    """Random prices for an order, and the saving of every lot-type on offer, by the definition."""

    def __init__(self, order, seed):
        self.search, draw = new_search(order), np.random.default_rng(seed)
        problem, lot_types = self.search.problem, applicable_lot_types(order | {"required_lot_types": []})
        supply_price = draw.choice([0, 0.1, 1]) * draw.normal()
        paid = supply_price * np.outer(np.sum(lot_types, axis=1), sorted(set(order["multiplicities"])))
        deliveries = delivery_costs(order, lot_types)
        costs = (deliveries - paid[:, :, None]).min(axis=1)[:, problem.positions]
        cheapest = np.where(np.isfinite(costs).any(axis=0), costs.min(axis=0), 0)
        branch_prices = cheapest + draw.choice([0.3, 2, 20]) * draw.uniform(-0.3, 1, len(cheapest))
        self.savings = dict(zip(lot_types, np.maximum(branch_prices - costs, 0).sum(axis=1), strict=True))
        self.noise = 1e-12 * np.abs(branch_prices).sum() + 1e-9
        # The solver's table holds each branch's costs less a constant, which its price has to lose too.
        self.prices = Prices(branch_prices - self._constants(lot_types, deliveries), supply_price)

    def _constants(self, lot_types, costs):
        problem = self.search.problem
        constants = np.zeros(problem.branch_count)
        for b, own in enumerate(costs.transpose(2, 0, 1)[problem.positions]):
            row, m = np.unravel_index(own.argmin(), own.shape)
            if np.isfinite(own[row, m]):
                constants[b] = own[row, m] - problem.table[range(problem.size_count), lot_types[row], m, b].sum()
        return constants

    def assert_priced(self, count, threshold, room):
        """Every claim of `Priced` holds; returns it."""
        priced = pricing.price(self.search, free_region(self.search.problem, count), self.prices, threshold, room)
        listed = list(map(tuple, priced.found.pool[priced.found.rows].tolist()))
        assert len(set(listed)) == len(listed) and set(listed) <= set(self.savings)
        assert np.all(priced.found.savings >= np.array([self.savings[each] for each in listed]) - self.noise)
        assert all(self.savings[each] <= priced.ceiling + self.noise for each in set(self.savings) - set(listed))
        assert np.all(priced.tops[: len(self.savings)] >= np.array(self.largest(count)) - self.noise)
        return priced

    def largest(self, count):
        return sorted(self.savings.values(), reverse=True)[:count]


def offering_orders(seeds):
    orders = ((seed, mixed_order(seed, branches=(1, 70), most_sets=10**6)) for seed in seeds)
    return [(seed, order) for seed, order in orders if applicable_lot_types(order | {"required_lot_types": []})]


def test_pricing_finds_the_largest_savings_exactly():
    for seed, order in offering_orders(range(100)):
        market = Market(order, seed)
        largest = market.largest(1 + seed % 5)
        priced = market.assert_priced(len(largest), largest[-1] - 0.01, room=10_000)
        assert priced.tops.tolist() == pytest.approx(largest, rel=1e-6, abs=market.noise), order["name"]


def test_pricing_lists_all_that_save_more_than_the_threshold():
    for seed, order in offering_orders(range(100, 160)):
        market = Market(order, seed)
        threshold = float(np.quantile(list(market.savings.values()), 0.6))
        assert market.assert_priced(1, threshold, room=10_000).ceiling <= threshold + market.noise, order["name"]


@pytest.mark.parametrize("seed", range(3))
def test_pricing_that_runs_out_of_room_still_bounds_what_it_drops(seed):
    market = Market(THOUSANDS, seed)
    priced = market.assert_priced(3, -1.0, room=100)
    assert len(priced.found) < len(market.savings) / 10 and math.isfinite(priced.ceiling)


@pytest.mark.parametrize(("seed", "room"), [(0, 100), (1, 100), (2, 100_000), (3, 100_000)])
def test_pricing_that_is_split_into_parts_gives_the_same_on_one_thread_and_two(monkeypatch, seed, room):
    monkeypatch.setattr(pricing, "SERIAL_VECTORS", 0)
    market = Market(THOUSANDS, seed)
    threshold = market.largest(2000)[-1]
    one = market.assert_priced(3, threshold, room)
    market.search = new_search(THOUSANDS, threads=2)
    two = market.assert_priced(3, threshold, room)
    assert np.array_equal(one.found.pool[one.found.rows], two.found.pool[two.found.rows])
    assert (one.ceiling, one.tops.tolist()) == (two.ceiling, two.tops.tolist())


def test_any_prices_give_a_valid_bound():
    for seed in range(60):
        order = mixed_order(seed) | {"required_lot_types": []}
        if applicable_lot_types(order) and (optimum := exhaustive_optimum(order)) is not None:
            market = Market(order, seed)
            tops = market.assert_priced(order["max_lot_types"], 0.0, room=10_000).tops
            bound = market.search.problem.paid(market.prices) - np.maximum(tops, 0).sum()
            assert bound <= optimum + market.noise, order["name"]
