"""Fixtures for the solver's tests."""

import pytest

from lotsmith.solver.methods import METHODS
from lotsmith.solver.search import Search


@pytest.fixture(params=sorted(METHODS))
def method(request):
    return request.param


@pytest.fixture
def without_heuristics(monkeypatch):
    """After the first plan no heuristic may offer another, so the proof itself has to find the optimum.

    Heuristics usually find it first on a small order, and would then hide a bound that is too high.
    """
    allocate = Search.try_lot_types
    monkeypatch.setattr(Search, "try_lot_types", lambda search, rows: search.plan is None and allocate(search, rows))


@pytest.fixture
def proven_bounds(monkeypatch):
    """Every bound that a search holds at any moment, whether or not it is reported."""
    bounds, prove = [], Search.prove

    def recording(search, bound):
        prove(search, bound)
        bounds.append(search.bound)

    monkeypatch.setattr(Search, "prove", recording)
    return bounds
