import json
import shutil

import pytest

from tests.inputs.pglib.cases import saved_case, small_case
from tests.support import rows, wtuc

# Worked out by hand: fuel for Ash and for Elm, and a start after four hours off.
SCHEDULE = "hour,Ash,Elm,Wind\n1,65,0,25\n2,95,30,25\n3,45,20,15\n"
COST = (775 + 1225 + 550) + (1300 + 900) + 250


@pytest.fixture
def study(tmp_path, one_cpu):
    for peak_mw in (120, 150):
        saved_case(tmp_path / "study" / f"peak{peak_mw}.json", small_case(peak_mw))
    text = "system: {pglib: 'peak*.json'}\nalgorithm: {name: ga, cycles: 3}\nruns: 2\n"
    (tmp_path / "study" / "a.yaml").write_text(text)
    return tmp_path


def test_the_folder_of_a_case_repeats_without_the_case(study):
    assert wtuc("run", "study/a.yaml", cwd=study).returncode == 0
    folder = (study / "results" / "a_case=peak150").rename(study / "moved")
    shutil.rmtree(study / "study")
    done = wtuc("run", "moved/config.yaml", "--out", "again", cwd=study)
    assert done.returncode == 0 and "note:" not in done.stderr
    again = study / "again" / "a_case=peak150"
    for file in ("best_schedule.csv", "inputs/units.csv", "inputs/renewables.csv"):
        assert (again / file).read_text() == (folder / file).read_text()
    done = wtuc("check", "moved/config.yaml", "moved/best_schedule.csv", "--json", cwd=study)
    best = min(float(row["cost"]) for row in rows(folder / "runs.csv"))
    assert (done.returncode, json.loads(done.stdout)["cost"]) == (0, pytest.approx(best))


@pytest.mark.parametrize(
    ("schedule", "broken"),
    [
        (SCHEDULE, []),
        ("hour,Ash,Elm\n1,65,0\n2,95,30\n3,45,20\n", []),
        (SCHEDULE.replace("1,65,0,25", "1,65,0,31"), ["balance", "renewable_max"]),
    ],
)
def test_check_takes_a_schedule_with_or_without_its_renewables(study, schedule, broken):
    (study / "schedule.csv").write_text(schedule)
    one_case = ("--set", "system.pglib=study/peak150.json")
    done = wtuc("check", "study/a.yaml", "schedule.csv", *one_case, "--json", cwd=study)
    found = json.loads(done.stdout)
    assert [each["rule"] for each in found["violations"]] == broken
    assert (done.returncode, found["cost"]) == (bool(broken), COST)
