import pytest

import rackwise

MAP = """\
>>>L
.  .
......
S.SS.S
S.SS.S
"""
SCENARIO = 'system = "roaming"\n[rack]\ntiers = 2\nlayout = "maps/tier.txt"\n'


def drawn(layout, **changes):
    changes = {"rack.layout": layout, "lifts.count": None, "shuttles.count": 2, **changes}
    return rackwise.example("roaming").replace(changes)


@pytest.mark.parametrize(
    "saved",
    [
        MAP.encode("utf-8-sig"),
        MAP.replace("\n", "  \r\n").encode("utf-16"),
        MAP.replace("\n", "\r").rstrip().encode(),
        MAP.replace("...", "\u2026").replace(" ", "\xa0").encode("cp1252"),
    ],
)
def test_a_map_is_read_however_it_was_saved_and_travels_with_its_scenario(write, tmp_path, saved):
    (tmp_path / "maps").mkdir()
    write(saved, "maps/tier.txt")
    scenario = rackwise.load(write(SCENARIO, "site.toml"))
    assert scenario.rack.layout == MAP
    assert rackwise.load(write(scenario.to_toml(), "copy.toml")) == scenario


def test_a_drawn_tier_runs_like_the_same_one_generated():
    run = {"cycles": 200, "replications": 1}
    rack = {"aisles": 2, "columns": 2, "cross_aisles": 2}
    generated = drawn(None, rack=rack, run=run, lifts={"waiting_places": 3})
    by_text = drawn(" >>>l\n .##.\n ....\ns.ss.s\ns.ss.s\n ....\n", run=run)
    assert rackwise.simulate(by_text).metrics == rackwise.simulate(generated).metrics


@pytest.mark.parametrize(
    ("layout", "words"),
    [
        (MAP + "     S\n", "row 6, column 6: this slot cannot be reached"),
        (MAP + "\nS.\n", "row 7, column 1: this slot cannot be reached"),
        (MAP.replace(">>>L", "   L"), "row 1, column 4: this lift cannot be reached"),
        (MAP.replace(".  .", "   ."), "row 1, column 1: this lane and its lift cannot be reached"),
        (MAP.replace(".  .", ".   "), "row 1, column 4: this lift has no way out"),
        (MAP.replace("......", " ....."), "row 1, column 4: this lift cannot be reached"),
        (MAP.replace(">>>L", ">>>L<"), "several waiting lanes"),
        (MAP + " ^\n", "row 6, column 2: this arrow"),
        (MAP.replace("S.SS", "S.XS"), 'row 4, column 3: "X" is no part of a map'),
        (MAP.replace("  ", "\t"), "row 2, column 2: a tab"),
        (MAP.replace("S", " "), "has no slot"),
        ("S.\nS.\n", "has no lift"),
        ("\n", "has no lift"),
        ("missing.txt", "no such file"),
        ("." * 2000 + "\n", "The limit is 1,100"),
    ],
)
def test_a_faulty_map_is_refused_with_the_cell(layout, words):
    with pytest.raises(rackwise.InputError, match=words):
        drawn(layout)


@pytest.mark.parametrize(
    ("layout", "changes", "words"),
    [
        (MAP, {"shuttles.count": 13}, "13 is too many to place: the tiers have room for 12"),
        (None, {"shuttles.count": 900}, "900 is too many to place"),
        (None, {"shuttles.count": 9, "lifts.waiting_places": 2}, "room for 8"),
        (MAP, {"lifts.count": 2}, "rack.layout has 1"),
        (None, {"rack.columns": None}, "rack.columns is missing"),
    ],
)
def test_what_cannot_be_built_is_refused(layout, changes, words):
    with pytest.raises(rackwise.InputError, match=words):
        drawn(layout, **changes)
