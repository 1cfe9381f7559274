import gc

import wtuc_cli
from wtuc_cli.algorithms.search import Search


def test_finished_searches_do_not_pile_up(paper, tmp_path, monkeypatch):
    """The command makes Python's own collections rare, so as to start quickly."""
    monkeypatch.setattr("wtuc_cli.batch.worker._COLLECTING_SECONDS", 0)
    monkeypatch.setattr("wtuc_cli.batch.worker._collector._due", None)
    gc.collect()
    gc.disable()
    try:
        quick = {"runs": 6, "scenarios": 2, "algorithm": {"name": "nbabc", "cycles": 1}}
        wtuc_cli.run(paper, out=tmp_path, jobs=1, overrides=quick)
        assert sum(type(each) is Search for each in gc.get_objects()) <= 1
    finally:
        gc.enable()
