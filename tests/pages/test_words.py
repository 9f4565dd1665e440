import pytest

from app.pages import formats, words
from app.pages.charts.axis import Axis


def test_messages_get_the_forms_words_but_what_the_user_wrote_stays():
    message = "No lot-type serves branch 'lot-type total_supply'. Raise max_lot_types, or set the option 'keep_rows'"
    assert words.plain(message) == (
        "No pack serves branch 'lot-type total_supply'. Raise “Different packs”, or set “Keep rows”"
    )


@pytest.mark.parametrize(
    ("write", "value", "text"),
    [
        (formats.percent, 0.99999, "99.9%"),
        (formats.percent, 1.0, "100%"),
        (formats.signed, -0.04, "0"),
        (formats.signed, -1200, "−1,200"),
        (formats.duration, 59.6, "1 min"),
        (formats.duration, 3660, "1 h 1 min"),
        (formats.many, 46_700_000_000, "46.7 billion"),
        (formats.many, 25 * 10**400, "2.5 × 10⁴⁰¹"),
    ],
)
def test_figures_at_their_edges(write, value, text):
    assert write(value) == text


@pytest.mark.parametrize(("low", "high"), [(0, 0), (5, 5), (0, 0.003), (999.9, 1000.1), (0, 3e13)])
def test_an_axis_holds_its_values_on_a_few_ticks_that_read_differently(low, high):
    axis = Axis.over(low, high, 0, 100)
    labels = [label for _, label in axis.ticks]
    assert 0 <= axis.at(low) <= axis.at(high) <= 100
    assert 2 <= len(labels) == len(set(labels)) <= 8
