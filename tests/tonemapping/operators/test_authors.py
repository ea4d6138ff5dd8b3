import pytest

from hdrplay.base.errors import UsageError
from hdrplay.tonemapping import operators


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("zhang", "exponential"),
        ("Zhang and Zhou", "exponential"),
        ("zhuo", "exponential"),
        ("Narkowicz2016", "aces"),
        ("ward", "ward94 or ward97"),
        ("larson", "ward97"),
        ("ramsey", "--preset ramsey-paper"),
        ("artusi", "--preset artusi-paper"),
        ("drago-paper", "--preset drago-paper"),
        ("kang", "--adapt kang"),
        ("reinhard02", "reinhard"),
        ("pattaniak", "pattanaik"),
    ],
)
def test_an_authors_name_leads_to_the_method(typed, meant):
    with pytest.raises(UsageError, match=rf"; did you mean {meant}\?$"):
        operators.find(typed)


@pytest.mark.parametrize("typed", ["fattal", "", "2003"])
def test_any_other_name_gets_the_list(typed):
    with pytest.raises(UsageError, match="choose from aces"):
        operators.find(typed)
