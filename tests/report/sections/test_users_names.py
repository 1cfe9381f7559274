"""A user's name keeps its own column and its own words in a report."""

from tests.support import column, wtuc
from wtuc_cli.report.analysis.sweeps import key_label


def test_a_unit_named_as_a_total_keeps_its_column(tmp_path):
    (tmp_path / "units.csv").write_text(
        "name,p_min_mw,p_max_mw,cost_linear\nunserved_mw,0,100,20\n"
    )
    (tmp_path / "load.csv").write_text("load_mw\n60\n130\n")
    (tmp_path / "a.yaml").write_text(
        "system: {units: units.csv, load: load.csv, reserve: 0, penalties: {unserved: 500}}"
    )
    assert wtuc("solve", "a.yaml", cwd=tmp_path).returncode == 0
    assert wtuc("compare", "results", "--full", cwd=tmp_path).returncode == 0
    (table,) = (tmp_path / "results" / "comparison").rglob("exact_*.csv")
    assert column(table, "unserved_mw") == (60, 100)
    assert column(table, "total_unserved_mw") == (0, 30)


def test_a_replaced_cell_is_called_by_its_column_and_its_row():
    assert key_label("network.branches.replace.limit_mw.North") == "Limit of North (MW)"
