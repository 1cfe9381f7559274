from hypothesis import given
from hypothesis import strategies as st

from wtuc_cli.text import dollars, guard_cell, printable, unguard_cell


@given(st.text(alphabet="'=+-@\ta1 "))
def test_a_guarded_cell_is_no_formula_and_reads_back_the_same(name):
    assert not guard_cell(name).startswith(("=", "+", "-", "@", "\t"))
    assert unguard_cell(guard_cell(name)) == name


def test_escape_sequences_are_spelled_out():
    assert printable("Kraftwerk Süd\x1b[2J") == "Kraftwerk Süd\\x1b[2J"


def test_the_sign_stands_before_the_dollar():
    assert [dollars(x) for x in (-1234.5, -0.001, 7)] == ["-$1,234.50", "$0.00", "$7.00"]
