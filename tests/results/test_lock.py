import errno
import os

import pytest

from wtuc_cli import InputError
from wtuc_cli.results.lock import locked


@pytest.fixture(params=["ENOLCK", "EOPNOTSUPP", "ENOSYS"])
def no_locks(request, monkeypatch):
    def refuse(*_):
        number = getattr(errno, request.param)
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)


@pytest.mark.usefixtures("no_locks")
def test_without_locks_a_marker_keeps_others_out_while_the_folder_is_held(tmp_path):
    (tmp_path / ".lock").touch()  # from a machine that has locks
    with locked(tmp_path), pytest.raises(InputError, match="in use"), locked(tmp_path):
        pass
    assert [path.name for path in tmp_path.iterdir()] == [".lock"]


@pytest.mark.usefixtures("no_locks")
def test_a_marker_left_by_another_node_is_named_with_the_way_out(tmp_path):
    marker = tmp_path / ".lock-held"
    marker.write_text("4242\nnode17\n")
    with pytest.raises(InputError, match="delete that file") as refusal, locked(tmp_path):
        pass
    assert str(marker) in str(refusal.value)
    marker.unlink()
    with locked(tmp_path):
        assert marker.exists()
