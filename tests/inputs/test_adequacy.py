import pytest

from tests.support import make_unit
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.adequacy import require_adequate
from wtuc_cli.model.problem import Problem


@pytest.mark.parametrize(
    ("changes", "load_mw", "message"),
    [
        ({}, (50, 230), "hour 2 is 30 MW short"),
        ({"initial_h": -1, "min_down_h": 2}, (140, 140), "hour 1 is 40 MW short.*keep B off"),
        ({"must_run": True}, (50, 4), "hour 2 has 6 MW too much"),
        ({"initial_mw": 10, "ramp_up_mw": 5}, (150, 50), "hour 1 is 35 MW short"),
    ],
)
def test_an_hour_that_cannot_be_met_is_named_with_its_mw(changes, load_mw, message):
    problem = Problem((make_unit("A"), make_unit("B", **changes)), load_mw, ramps=True)
    with pytest.raises(InputError, match=message) as caught:
        require_adequate(problem)
    assert len(caught.value.messages) == 1
