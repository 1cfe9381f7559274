import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.inputs.saving import saved
from tests.support import CONFIGS
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.yaml_file import parse_yaml_value, read_yaml

CLEAN = CONFIGS / "nbabc_gc.yaml"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_yaml_saved_on_windows_reads_the_same(tmp_path, encoding, line_end):
    text = f"# été\n{CLEAN.read_text()}".replace("\n", line_end)
    assert read_yaml(saved(tmp_path, text.encode(encoding)), notes=[]) == read_yaml(CLEAN, notes=[])


@pytest.mark.parametrize(
    ("text", "value"),
    [("1e-3", 0.001), ("010", 10), ("2024-01-31", "2024-01-31"), ("1:30", "1:30")],
)
def test_values_mean_what_was_typed(text, value):
    assert parse_yaml_value(text) == value


ALIAS_BOMB = "a0: &a0 [x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12)
)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("runs: 1\nruns: 2\n", "line 2: the key 'runs' is repeated"),
        ("system:\n\tramps: true\n", "indent with spaces"),
        ("a: &a [*a]\n", "alias holds itself"),
        (ALIAS_BOMB, "over the limit"),
        ("a: !!python/object/apply:print [1]\n", "not valid YAML"),
        ("#" * 2_000_000, "larger than the limit"),
        ("runs: 1\nname: 高田".encode("cp932"), "line 2: .* save the file as UTF-8"),
    ],
    ids=range(7),
)
def test_unsound_yaml_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read_yaml(saved(tmp_path, text), notes=[])


@given(st.text("ab1 :-[]{}&*!|>'\"#%\n\t,.<", max_size=30))
def test_no_text_ends_in_a_traceback(tmp_path_factory, text):
    with contextlib.suppress(InputError):
        assert isinstance(read_yaml(saved(tmp_path_factory.mktemp("yaml"), text), notes=[]), dict)
