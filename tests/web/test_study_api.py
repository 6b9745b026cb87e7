import io
import json
import tomllib
import zipfile
from pathlib import Path

import pytest
from web.driving import EXPORT, SAVED, follow, message

import rackwise
from rackwise.web.running import cores_for_a_job

EXAMPLES = Path(__file__).parents[2] / "examples"
LEAST = {"needs.loads": "1000", "needs.rate": "50", "needs.technologies": ["crane"]}
AISLE = {"system": "shuttle", "rack.tiers": 6, "rack.columns": "40", "demand.rate": "200"}
PRICE = "catalogue.crane.cost.per_slot"
CONTENTS = {"format": 1, "rackwise": "0.1"}


def upload(api, name, content, **more):
    return api.post("uploads", params={"name": name, **more}, content=content).json()["id"]


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, json.dumps(content) if isinstance(content, dict) else content)
    return data.getvalue()


def opened(api, content):
    return api.post("studies/open", params={"name": "a.zip"}, content=content)


def test_a_job_leaves_a_core_free_only_if_there_are_more_than_two():
    assert [cores_for_a_job(cores) for cores in (1, 2, 3, 4, 64)] == [1, 2, 2, 3, 8]


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("needs.loads", "9.000", 9000),
        ("needs.loads", "9 000", 9000),
        ("basis.energy_per_kwh", "0,22", 0.22),
        ("project.exchange_rate", "1.085", 1.085),
        ("project.name", "2024", "2024"),
        ("project.name", 'A "B" \\ \x7f', 'A "B" \\ \x7f'),
        ("site.length", "180 ft", "180 ft"),
        (PRICE, ["10", "1,200,000", "1'300'000"], [10, 1_200_000, 1_300_000]),
    ],
)
def test_what_is_typed_becomes_the_briefs_value(api, key, typed, value):
    found = api.post("briefs/write", json={"values": LEAST | {key: typed}}).json()
    table = tomllib.loads(found["text"])
    for name in key.split("."):
        table = table[name]
    assert (table, found["errors"]) == (value, [])


@pytest.mark.parametrize(
    ("key", "typed", "words"),
    [
        ("needs.loads", "", "Give the number of loads to hold in stock."),
        ("needs.technologies", [], "Tick at least one technology."),
        ("site.height", "tall", '"tall" is not allowed. Give a number'),
        ("basis.picker_per_year", "45.000", "may mark decimals or thousands"),
        ("shifts.days", [], "Tick at least one working day."),
        ("shifts.working", ["08:00-"], "A time is missing."),
        ("shifts.working", ["08:00-12:00", "11:00-13:00"], "\u201cWorking hours\u201d has"),
        ("shifts.cut_offs", [{"ordered_by": "", "ready_by": "12:00"}], "A time is missing."),
        ("shifts.cut_offs", [{"ordered_by": "13:00", "ready_by": "12:00"}], "or choose the next"),
        ("stock.skus", "/some/items.csv", "The table is no item file."),
        (PRICE, "13.500", "is not a plain number"),
        (PRICE, "-1", "-1 is not allowed"),
        (PRICE, ["", "2", "3"], "both ends of its range"),
        (PRICE, ["5", "2", "3"], "between the lowest and the highest"),
    ],
)
def test_an_error_names_its_field_and_no_key(api, key, typed, words):
    [error] = api.post("briefs/write", json={"values": LEAST | {key: typed}}).json()["errors"]
    assert error["key"] == key
    assert words in error["wording"]
    assert key not in error["wording"]
    assert "_" not in error["wording"]


def test_the_forms_cannot_name_a_file(api, write):
    values = {"needs.loads": 9, "needs.orders": str(write(EXPORT))}
    [error] = api.post("briefs/write", json={"values": values}).json()["errors"]
    assert "opens none by its name" in error["message"]


def test_a_brief_goes_through_the_forms_without_loss(api, write):
    text = """
        set = { "demand.acceptable_wait" = 600, demand.sheet = "2024" }
        needs = { load = "pallet", loads = 900, rate = 1.125, order_lines = { 1 = 0.6, 4 = 0.4 } }
        shifts = { days = "mon-wed", cut_offs = [{ ordered_by = 11:00:00, ready_by = "12.00" }] }
        workstations = {}
        catalogue.roaming = { cost.per_slot = [1, 2, 3], shuttles.speed = "90 m/min" }
        [[options]]
        name = "Offer A"
        technology = "crane"
        vary = { "rack.tiers" = { min = 2, max = 5 } }
    """
    values = api.post("briefs/read", json={"text": text}).json()["values"]
    assert values["shifts.days"] == ["mon", "tue", "wed"]
    again = api.post("briefs/write", json={"values": values}).json()["text"]
    assert rackwise.load(write(again, "b.toml")) == rackwise.load(write(text, "a.toml"))


def test_a_brief_takes_in_the_scenarios_that_it_names(api):
    request = {"text": (EXAMPLES / "shuttle-brief.toml").read_text()}
    request["files"] = {"shuttle.toml": (EXAMPLES / "shuttle.toml").read_text()}
    values = api.post("briefs/read", json=request).json()["values"]
    found = api.post("briefs/write", json={"values": values}).json()
    assert found["errors"] == []
    [option] = tomllib.loads(found["text"])["options"]
    assert option["scenario"] == tomllib.loads(request["files"]["shuttle.toml"])


@pytest.mark.parametrize(
    ("text", "words"), [('system = "crane"', "is a scenario"), ("[tool.x]\na = 1", "is no brief")]
)
def test_other_toml_is_no_brief(api, text, words):
    assert words in message(api.post("briefs/read", json={"text": text}))


@pytest.mark.slow
def test_an_unpacked_study_runs_from_the_command_line(api, tmp_path, invoke):
    first = upload(api, "a.csv", b"order,sku\n1,a\n1,b\n")
    request = {
        "values": LEAST | {"needs.rate": "", "set.demand.where": "sku!=b", "site.height": 4},
        "upload": upload(api, "b.csv", b"order,sku\n2,c\n", after=first),
        "join": upload(api, "heads.csv", b"order,time\n1,2024-03-14 09:05\n2,2024-03-14 11:00\n"),
        "items": upload(api, "items.csv", b"sku,units\na,5\n"),
    }
    saved = api.post("studies/save", json=request).content
    zipfile.ZipFile(io.BytesIO(saved)).extractall(tmp_path)
    done = invoke("design", str(tmp_path / "brief.toml"), "--verify", "0", "--json")
    assert json.loads(done)["rate"] == 1  # Without b, each hour has one line.
    again = opened(api, saved).json()
    names = [again[role]["name"] for role in ("upload", "join", "items")]
    assert (names, again["job"]) == (["2 order files", "heads.csv", "items.csv"], None)


def test_a_draft_with_errors_is_saved_as_it_is(api):
    values = {"site.length": "long", "shifts.working": ["08:00-"], PRICE: ["", 2, 3]}
    saved = api.post("studies/save", json={"values": values}).content
    assert opened(api, saved).json()["values"] == values


def test_a_study_of_format_1_opens_with_its_report_in_the_sandbox(api):
    study = opened(api, (SAVED / "format-1.zip").read_bytes()).json()
    assert study["values"]["needs.loads"] == 1000
    report = api.get(f"jobs/{study['job']['id']}/report.html")
    assert report.headers["content-security-policy"].startswith("sandbox allow-scripts")
    assert "allow-same-origin" not in report.headers["content-security-policy"]
    assert api.get(f"jobs/{study['job']['id']}/report.dxf").status_code == 404
    [finding] = study["job"]["findings"]
    request = {"values": finding["values"], "upload": study["upload"]["id"]}
    estimate = api.post("estimate", json=request | {"items": study["items"]["id"]}).json()
    assert estimate["result"]["metrics"]["investment"]["value"] == finding["metrics"]["investment"]


def test_a_study_that_was_packed_again_opens_and_no_name_becomes_a_path(api, tmp_path):
    members = {"study.json": CONTENTS, "brief.toml": "\ufeffneeds.loads = 5\r\n"}
    members |= {f"orders/../../../../..{tmp_path}/x.csv": EXPORT, "orders/.DS_Store": ""}
    study = opened(api, zipped({f"My study/{name}": each for name, each in members.items()})).json()
    assert (study["values"], study["upload"]["name"]) == ({"needs.loads": 5}, "x.csv")
    assert list(tmp_path.iterdir()) == []


RESULTS = {"summary": {"verdict": "no", "answer": [], "warnings": [], "figures": []}}
WHOLE = {"study.json": CONTENTS, "brief.toml": "needs.loads = 5"}
REFUSED = {
    "a.zip is no saved study": [b"", EXPORT.encode(), zipped({"a.csv": EXPORT})],
    "a.zip is damaged: it cannot be read": [
        zipped(WHOLE)[:-30],
        zipped(WHOLE, zipfile.ZIP_STORED).replace(b"= 5", b"= 6"),
        zipped(WHOLE | {"study.json": "{"}),
        zipped(WHOLE | {"study.json": CONTENTS | {"results": RESULTS | {"endings": ["/../x"]}}}),
    ],
    "has format 2, which is newer": [zipped({"study.json": CONTENTS | {"format": 2}})],
    "brief.toml is missing": [zipped({"study.json": CONTENTS})],
    "a.csv is missing": [zipped(WHOLE | {"brief.toml": 'needs.orders = "orders/a.csv"'})],
    "results/report.html is missing": [
        zipped(WHOLE | {"study.json": CONTENTS | {"results": RESULTS | {"endings": ["html"]}}})
    ],
    "brief.toml in a.zip is not valid TOML": [zipped(WHOLE | {"brief.toml": "["})],
    "the limit for its brief.toml is 4 MB": [zipped(WHOLE | {"brief.toml": " " * 4_000_001})],
    "packed in a rare way": [zipped(WHOLE, zipfile.ZIP_BZIP2)],
}


@pytest.mark.parametrize("words", REFUSED)
def test_a_file_that_is_no_sound_study_is_refused_with_the_cause(api, words):
    for content in REFUSED[words]:
        response = opened(api, content)
        assert response.status_code == 422
        assert words in message(response)


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        ({"vary": {}}, "nothing to vary"),
        ({"vary": {"rack.teirs": [1]}}, "Did you mean rack.tiers"),
        ({"vary": {"rack.tiers": "9..3"}}, "runs backwards"),
        ({"vary": {"run.seed": {"min": 1, "max": 201}}}, "limit is 200 for a simulation"),
        ({"vary": {"run.seed": "0..10000"}, "method": "estimate"}, "limit is 10,000"),
        ({"vary": {"run.replications": [5, 1001]}}, "limit of 1,000"),
        ({"vary": {"run.hours": [60_000, 60_001]}}, "limit is 200 million"),
        ({"vary": {"demand.orders": "a.csv, b.csv"}}, "opens none by its name"),
        ({"vary": {"stock": [{"skus": "a.csv"}]}}, "opens none by its name"),
    ],
)
def test_a_sweep_that_is_malformed_or_too_large_is_refused(api, request_, words):
    assert words in message(api.post("jobs/sweep", json={"values": AISLE} | request_))


@pytest.mark.slow
def test_a_simulated_sweep_gives_the_result_of_the_library(api, write):
    values = AISLE | {"run.hours": 2, "run.replications": 2}
    job = api.post("jobs/sweep", json={"values": values, "vary": {"rack.tiers": "4, 0, 5"}}).json()
    found = api.get(f"jobs/{follow(api, job)['id']}/report.json").json()
    text = api.post("scenarios/write", json={"values": values}).json()["text"]
    expected = rackwise.sweep(
        rackwise.load(write(text, "a.toml")), {"rack.tiers": [4, 0, 5]}, jobs=1
    )
    assert found == json.loads(expected.to_json())
