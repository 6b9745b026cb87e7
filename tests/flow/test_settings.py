"""What the flow's keys accept, refuse and warn of."""

import pytest

import rackwise


def cut_off(ordered_by, ready_by, **more):
    return [{"ordered_by": ordered_by, "ready_by": ready_by, **more}]


DAY = ["08:00-12:00", "12:30-17:00"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shifts.working": ["08:00-13:00", "12:30-17:00"]}, r"shifts\.working.*overlap\. Merge"),
        ({"shifts.working": ["22:00-06:00", "05:00-09:00"]}, r"shifts\.working.*overlap"),
        ({"shifts.working": ["08:00-08:00"]}, r"shifts\.working.*00:00-24:00"),
        ({"shifts.working": ["8 to 5"]}, r"shifts\.working.*no period such as"),
        ({"shifts.working": ["08:00-25:00"]}, r"shifts\.working.*no time such as"),
        ({"shifts.working": []}, r"shifts\.working.*leave it out"),
        (
            {"shifts.days": ["mon", "thur", "frid", "satt"]},
            r'shifts\.days.*"satt".*Did you mean sat',
        ),
        (
            {"shifts": {"working": DAY, "cut_offs": cut_off("11:00", "12:15")}},
            r"shifts\.cut_offs.*outside shifts\.working.*Move it",
        ),
        ({"shifts.cut_offs": cut_off("15:00", "12:00")}, r"shifts\.cut_offs.*days_later = 1"),
        ({"shifts.cut_offs": cut_off("9:00", "12:00") * 2}, r"shifts\.cut_offs.*Keep one"),
        ({"shifts.cut_offs": [{"ordered_by": "9:00"}]}, r"shifts\.cut_offs.*without ready_by"),
        ({"shifts.cut_offs": cut_off("9:00", "12:00", ready=1)}, "Did you mean ready_by"),
        ({"shifts.cut_offs": ["12:00"]}, r"shifts\.cut_offs.*Write each as"),
        ({"release.waves": ["noon"]}, r"release\.waves.*no time such as"),
        ({"release.rule": "shared-sku"}, r"release\.rule.*Did you mean shared-skus"),
        ({"workstations.pick_time": 0}, r"workstations\.pick_time.*Give one of them a duration"),
        ({"conveyor": {"kind": "loop", "length": 1}}, r"conveyor\.length.*Give at least 1\.6"),
        ({"cost.wage_per_hour": 20}, r"cost\.wage_per_hour.*Add cost\.years"),
    ],
)
def test_bad_input_names_the_key_and_the_mend(ideal, changes, message):
    with pytest.raises(rackwise.InputError, match=message):
        rackwise.estimate(ideal(**changes))


@pytest.mark.slow
def test_overlapping_shifts_exit_with_status_two(ideal, write, command):
    site = write(ideal().to_toml(), "site.toml")
    done = command("simulate", site, "--set", "shifts.working=06:00-14:00,13:00-22:00")
    assert (done.returncode, "shifts.working" in done.stderr) == (2, True)


def test_days_and_times_are_read_as_people_write_them(ideal):
    shifts = {"days": ["Monday", "thu-sat"], "working": "12.30 \u2013 17.00; 8:00-12:00"}
    assert ideal(shifts=shifts).to_dict()["shifts"] == {
        "days": ["mon", "thu", "fri", "sat"],
        "working": DAY,
    }


@pytest.mark.parametrize("system", ["climber", "avs"])
def test_stations_and_workstations_exclude_each_other(system, tmp_path):
    example = rackwise.example(system)
    with pytest.raises(rackwise.InputError, match="exclude each other"):
        example.replace({"workstations.count": 1})
    result = rackwise.estimate(example.replace({"stations": None, "workstations.count": 1}))
    assert "utilization.pickers" not in result.metrics
    result.save(tmp_path / "result.json")
    assert rackwise.load(tmp_path / "result.json").to_dict() == result.to_dict()


def test_the_sections_of_the_flow_change_nothing_without_workstations(aisle):
    changes = {"shifts.working": DAY, "stock.units": 5, "demand.order_lines": {1: 1, 4: 1}}
    result = rackwise.simulate(aisle(**changes))
    assert result.metrics == rackwise.simulate(aisle()).metrics
    assert [w.partition(" has no effect without [workstations]")[0] for w in result.warnings] == [
        "[stock]",
        "[shifts]",
        "demand.order_lines",
    ]


def test_a_warehouse_survives_its_file_with_its_item_table(write, tmp_path):
    for items in (
        "sku\tunits\nA'''\t5\n",
        "sku,units\nA,5",
        write("sku,units\nA,5\n", "items.csv"),
    ):
        scenario = rackwise.example("flow").replace({"stock.skus": items})
        assert rackwise.load(write(scenario.to_toml(), "site.toml")).to_dict() == scenario.to_dict()
    text = scenario.to_toml().replace(str(items), "items.csv")
    assert rackwise.load(write(text, "site.toml")).stock.skus == str(tmp_path / "items.csv")
