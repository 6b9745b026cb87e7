import ezdxf
import pytest
from audits.designs.small_briefs import morning_brief
from ezdxf import bbox

import rackwise


def written(answer, tmp_path):
    answer.save(tmp_path / "plan.dxf")
    document = ezdxf.readfile(tmp_path / "plan.dxf")
    assert not document.audit().has_errors
    return document


def texts(document):
    return [each.dxf.text for each in document.modelspace().query("TEXT")]


def test_the_plan_is_in_metres_from_the_halls_corner(tmp_path):
    rack = {"aisles": 3, "columns": 30, "column_width": 1, "first_column": 0.5, "aisle_pitch": 4.5}
    keys = {"rack": rack, "clearances": {"back": 2}, "site": {"length": 60, "width": 25}}
    document = written(rackwise.estimate(rackwise.example("crane").replace(keys)), tmp_path)
    space = document.modelspace()

    def in_the_plan(layer):
        boxes = (bbox.extents([each]) for each in space.query(f'LWPOLYLINE[layer=="{layer}"]'))
        return sorted((*b.extmin.vec2, *b.extmax.vec2) for b in boxes if b.extmin.y < 25)

    assert document.units == ezdxf.units.M
    assert in_the_plan("HALL") == [(0, 0, 60, 25)]
    # Each aisle has a row of 1.5 m on both sides of its way, after a walkway of 1 m.
    assert in_the_plan("RACK") == [(2, y, 32, y + 1.5) for y in (1, 4, 5.5, 8.5, 10, 13)]
    measures = {round(each.get_measurement(), 3) for each in space.query("DIMENSION")}
    assert {60, 25, 30.5, 13.5} <= measures


@pytest.mark.parametrize(
    ("name", "stored"),
    [
        ("Halle Süd 倉庫", "Halle Süd 倉庫"),
        ("100%%c\n0\nEOF", r"100%%%%%%c\n0\nEOF"),
        (r"a^J \U+00B0 %<\AcVar Date>%", r"a^ J \U+005CU+00B0 %<\U+005CAcVar Date>%"),
    ],
)
def test_a_projects_name_is_no_code(name, stored, tmp_path):
    found = rackwise.design(morning_brief(tmp_path).replace({"project.name": name}), verify=0)
    assert stored in texts(written(found, tmp_path))


@pytest.mark.slow
def test_a_study_without_a_design_says_so_below_the_nearest(tmp_path):
    found = rackwise.design(morning_brief(tmp_path).replace({"site.length": 12}), verify=0)
    document = written(found, tmp_path)
    assert "NO DESIGN MEETS THE BRIEF. This is the one that comes nearest." in texts(document)
    assert document.modelspace().query('LWPOLYLINE[layer=="RACK"]')


def test_an_answer_without_a_layout_is_refused_and_no_file_is_left(tmp_path, command):
    with pytest.raises(rackwise.InputError, match="has times but no distances"):
        rackwise.simulate(
            rackwise.example("roaming-loop").replace({"run": {"cycles": 50, "replications": 1}})
        ).save(tmp_path / "plan.dxf")
    done = command("validate", "avs", "--out", "plan.dxf")
    assert (done.returncode, done.stdout) == (2, "")
    assert "holds the layout of one warehouse" in done.stderr
    assert not list(tmp_path.iterdir())
