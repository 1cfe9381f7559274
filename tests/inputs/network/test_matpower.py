"""MATPOWER files, whose flows must be those of PYPOWER's DC power flow."""

import math

import numpy as np
import pytest
from pypower import api as pypower

from tests.inputs.saving import saved
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.network import NetworkOptions, read_network
from wtuc_cli.model.flows import power_flow
from wtuc_cli.model.network import Branch, Network

SMALL = """function mpc = small
% mpc.bus = [9 9 9];
mpc.baseMVA = 100;
mpc.bus = [
 1 3 0 0;  % the reference
 20 1 -5 0;
 300 1 45 0;
 7 4 10 0;
];
mpc.branch = [
 1 20 0 0.1 0 50 0 60 0 0 1;
 1 20 0 0.2 0 0 0 0 0 0 0;
 1 20 0 0.2 0 0 0 0 0.5 0 1;
 20, 300, 0, 0.1, 0, 0, 0, 0, 0, 0, 1; 300 7 0 0.1 0 0 0 0 0 0 1;
];
"""


def read(folder, text, **keys):
    path = saved(folder, text, "case.m")
    return read_network(NetworkOptions(matpower=str(path), **keys), notes=[])


def as_file(case):
    def matrix(name):
        rows = ("\t".join(map(repr, row)) for row in case[name].tolist())
        return f"mpc.{name} = [\n" + "".join(f"\t{row};\n" for row in rows) + "];\n"

    return f"mpc.baseMVA = {case['baseMVA']};\n" + "".join(map(matrix, ("bus", "gen", "branch")))


def with_pitfalls(case, seed):
    """Taps, phase shifters, parallel circuits, one out of service, shunts and negative loads."""
    random, branch = np.random.default_rng(seed), case["branch"].astype(float)
    doubled = branch[random.choice(len(branch), 3, replace=False)]
    doubled[0, 10] = 0
    branch = np.vstack([branch, doubled])
    branch[random.choice(len(branch), 3), 8] = random.uniform(0.9, 1.1, 3)
    branch[random.choice(len(branch), 3), 9] = random.uniform(-10, 10, 3)
    bus = case["bus"].astype(float)
    bus[random.choice(len(bus), 2), 2] = -20
    bus[random.choice(len(bus), 2), 4] = 7
    return case | {"bus": bus, "branch": branch}


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("name", ["case14", "case39", "case118", "case300"])  # the last has gaps
def test_flows_are_those_of_pypower(tmp_path, name):
    case = with_pitfalls(getattr(pypower, name)(), len(name))
    grid = read(tmp_path, as_file(case))
    solved, success = pypower.rundcpf(case, pypower.ppoption(VERBOSE=0, OUT_ALL=0))
    injected_mw = -np.array(grid.load_share) - grid.shunt_mw
    for bus, mw in solved["gen"][:, :2]:
        injected_mw[grid.buses.index(str(int(bus)))] += mw
    network = Network(grid.buses, np.ones((len(grid.buses), 1)), grid.branches)
    expected_mw = solved["branch"][solved["branch"][:, 10] > 0, 13]
    assert success and not [*network.faults()]
    assert power_flow(network, injected_mw[:, None]).mw[:, 0] == pytest.approx(
        expected_mw, abs=1e-6
    )


def test_ratings_taps_and_what_is_out_of_service(tmp_path):
    grid = read(tmp_path, SMALL)
    assert (grid.buses, grid.load_share) == (("1", "20", "300"), (0, -5, 45))
    assert grid.branches == (
        Branch("1-20", "1", "20", 0.1, 50, 60),
        Branch("1-20#3", "1", "20", 0.1, math.inf, math.inf),
        Branch("20-300", "20", "300", 0.1),
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("mpc.branch", "mpc.lines", "no mpc.branch"),
        ("45 0;", "90/2 0;", "row 3 of mpc.bus should have plain numbers"),
        ("45 0;", "NaN 0;", "row 3 of mpc.bus should have plain numbers"),
        ("45 0;", "45;", "row 3 of mpc.bus"),
        ("0 50 0", "0 -50 0", "1-20 has a negative rating"),
        ("];\nmpc.branch", "];\nmpc.bus(:, 3) = 2;\nmpc.branch", "nothing in the file is run"),
        ("];\nmpc.branch", "] * 2;\nmpc.branch", "mpc.bus"),
        ("mpc.branch", "mpc.dcline = [1 20 1];\nmpc.branch", "give them under `links`"),
        ("mpc.branch", "mpc.dcline = [1 20 1]\nmpc.branch", "give them under `links`"),
        ("mpc.branch", "mpc.dcbranch = [1 2 0];\nmpc.branch", r"DC lines \(mpc.dcbranch\)"),
        ("mpc.branch", "mpc.if.lims = [1 -5 5];\nmpc.branch", "flows of interfaces"),
        ("mpc.branch", "mpc.storage = [1 5];\nmpc.branch", "mpc.storage is not known"),
        ("mpc.branch", "mpc.version = '1';\nmpc.branch", "version is not 2"),
        ("mpc.branch", "mpc.baseMVA = 10;\nmpc.branch", "mpc.baseMVA is set twice"),
        ("mpc.branch", "mpc = scale_load(2, mpc);\nmpc.branch", "scale_load"),
        ("1;\n];\n", "1;\n];\nmpc.branch = [mpc.branch; 1 2];", "nothing in the file is run"),
        ("= 100;", "= 100 / 3;", "nothing in the file is run"),
        ("20 1 -5", "20 3 -5", r"several reference buses \(1, 20\)"),
        ("0.5 0 1;", "0.5 0 2;", "the status of 1-20#3 is 2"),
    ],
)
def test_what_cannot_be_read_is_refused(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, SMALL.replace(old, new))


@pytest.mark.parametrize(("good", "bad"), [("1 45 0", "1 Inf 0"), ("0 0.1 0 50", "0 Inf 0 50")])
def test_only_a_limit_may_be_infinite(tmp_path, good, bad):
    assert read(tmp_path, SMALL.replace(" 50 ", " Inf ")).branches[0].limit_mw == math.inf
    with pytest.raises(InputError, match="only a limit may be Inf"):
        read(tmp_path, SMALL.replace(good, bad))


def test_what_has_no_effect_is_passed_over(tmp_path):
    more = (
        "mpc.bus_name = {\n 'A 5% [x]';\n 'mpc.bus}';\n};\nmpc.gen(:, 2) = 0;\n"
        "mpc.dcline = [1 20 0];\nmpc.A = [];\n%{\nmpc.bus = 1;\n%}\n"
    )
    text = SMALL.replace("0.1 0 50", "0.1 ... the ratings\n 0 50").replace("0 0 0;", "0 0 -1;")
    assert read(tmp_path, (text + more).replace("\n", "\r\n")) == read(tmp_path, SMALL)
