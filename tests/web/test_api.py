import json
import tomllib
from pathlib import Path

import psutil
import pytest
from web.driving import follow, message

import rackwise
from rackwise.systems.registry import SYSTEMS

EXAMPLES = Path(__file__).parents[2] / "examples"
AISLE = {"system": "shuttle", "rack.tiers": 6, "rack.columns": "40", "demand.rate": "200"}


def test_the_server_is_on_loopback_and_describes_its_api(server, api):
    assert server[0].startswith("http://127.0.0.1:")
    assert "post" in api.get(f"{server[0]}openapi.json").json()["paths"]["/api/estimate"]


@pytest.mark.slow
@pytest.mark.parametrize("system", SYSTEMS)
def test_a_forms_example_estimates_saves_and_opens_as_it_was(api, system, write):
    values, example = api.get(f"systems/{system}").json()["values"], rackwise.example(system)
    found = api.post("estimate", json={"values": values}).json()
    assert found["result"] == rackwise.estimate(example).to_dict()
    text = api.post("scenarios/write", json={"values": values}).json()["text"]
    assert rackwise.load(write(text, "site.toml")) == example
    decoded = api.post("texts", content=text.encode("utf-16")).json()
    assert api.post("scenarios/read", json=decoded).json()["values"] == values


@pytest.mark.parametrize(
    "headers",
    [
        {"host": "rebound.example"},
        {"host": "127.0.0.1.rebound.example"},
        {"host": "192.0.2.1"},
        {"origin": "http://other.example"},
        {"origin": "http://127.0.0.1:1"},
        {"origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(api, headers):
    assert api.post("estimate", json={"values": AISLE}, headers=headers).status_code == 403


@pytest.mark.parametrize(
    "changes",
    [
        {"demand.orders": "FILE"},
        {"demand": {"orders": "FILE"}},
        {"demand": '{ orders = "FILE" }'},
        {"system": "roaming", "rack.layout": "FILE"},
    ],
)
def test_a_scenario_cannot_name_a_file(api, changes):
    path = str(EXAMPLES / "tier.txt")
    values = json.loads(json.dumps(changes).replace("FILE", path))
    for route in ("estimate", "jobs/simulate", "scenarios/write"):
        assert "opens none by its name" in message(api.post(route, json={"values": AISLE | values}))


@pytest.mark.parametrize(
    "line",
    [
        'scenario = "FILE"',
        'scenario = { system = "roaming", rack = { tiers = 2, layout = "FILE" } }',
        'scenario.system = "roaming"\nset."rack.layout" = "FILE"',
        'scenario.system = "roaming"\nvary.rack = [{ layout = "FILE" }]',
    ],
)
def test_nor_can_a_brief(api, line):
    text = f"needs = {{ slots = 9, rate = 9 }}\n[[options]]\n{line}"
    text = text.replace("FILE", str(EXAMPLES / "tier.txt"))
    assert "opens none by its name" in message(api.post("jobs/design", json={"text": text}))


def test_a_plugin_is_not_taken_and_an_upload_stays_in_its_folder(api):
    assert api.post("estimate", json={"values": AISLE, "plugins": ["x.py"]}).status_code == 422
    upload = api.post("uploads", params={"name": "../../a.csv"}, content=b"x;y\n1;2\n").json()
    assert upload["name"] == "a.csv"
    refusal = api.post("estimate", json={"values": AISLE, "upload": upload["id"]})
    assert message(refusal).startswith("a.csv: no sku column")


def test_too_much_is_refused(api):
    def pieces(megabytes):
        return (b" " * 1_000_000 for _ in range(megabytes))

    assert api.post("texts", content=pieces(5)).status_code == 413
    assert "The limit is 200 MB" in message(api.post("uploads", content=pieces(201)))
    long = api.post("jobs/simulate", json={"values": AISLE | {"run.hours": 1e6}})
    assert "limit is 200 million" in message(long)


@pytest.mark.slow
def test_a_job_gives_the_result_of_the_library(api, write):
    job = api.post("jobs/simulate", json={"values": AISLE}).json()
    follow(api, job, lambda job: job["state"] == "done")
    result = api.get(f"jobs/{job['id']}/report.json").json()
    text = 'system = "shuttle"\nrack = { tiers = 6, columns = 40 }\ndemand.rate = 200'
    assert result == rackwise.simulate(rackwise.load(write(text, "site.toml"))).to_dict()


@pytest.mark.slow
def test_a_brief_takes_its_scenarios_from_the_request(api):
    text = (EXAMPLES / "shuttle-brief.toml").read_text()
    files = {"shuttle.toml": (EXAMPLES / "shuttle.toml").read_text().replace("s = 100", "s = 5")}
    job = api.post("jobs/design", json={"text": text, "files": files}).json()
    summary = follow(api, job, lambda job: job["state"] == "done")["summary"]
    assert f"{tomllib.loads(text)['needs']['slots']:,} slots" in summary["answer"][0]


def test_cancel_ends_the_process(api, server):
    job = api.post("jobs/simulate", json={"values": AISLE | {"run.hours": 90_000}}).json()
    follow(api, job, lambda job: job["stage"] == "Simulating")
    working = [child for child in psutil.Process(server[1].pid).children() if child.nice() > 0]
    assert len(working) == 1
    assert api.post("estimate", json={"values": AISLE}).status_code == 200
    assert api.delete(f"jobs/{job['id']}").json()["state"] == "cancelled"
    assert not working[0].is_running()
    assert api.get(f"jobs/{job['id']}/report.html").status_code == 409


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("estimate", {"values": AISLE | {".".join("a" * 40_000): 1}}),
        ("estimate", {"values": AISLE | {"rack.tiers": json.loads("[" * 600 + "]" * 600)}}),
        ("scenarios/read", {"text": ".".join("a" * 3000) + " = 1"}),
        ("jobs/design", {"text": f"[{'.'.join('a' * 3000)}]"}),
    ],
)
def test_deeply_nested_input_is_refused(api, route, body):
    response = api.post(route, json=body)
    assert response.status_code == 422
    assert "nested more than 32 levels" in message(response)


LINES, HEADS = b"order,sku\n1,a\n1,b\n", b"order,time\n1,2024-03-14 09:05\n2,2024-03-14 11:00\n"


@pytest.mark.slow
def test_several_uploads_and_a_joined_one_reach_a_job_without_their_folders(api):
    first = api.post("uploads", params={"name": "a.csv"}, content=LINES).json()["id"]
    again = api.post("uploads", params={"name": "a.csv", "after": first}, content=LINES)
    assert "Two files are called a.csv" in message(again)
    both = api.post("uploads", params={"name": "b.csv", "after": first}, content=b"order,sku\n2,c")
    heads = api.post("uploads", params={"name": "heads.csv"}, content=HEADS).json()["id"]
    values = AISLE | {"demand.rate": "", "demand.where": "sku!=a\nsku!=x", "run.replications": 1}
    request = {"values": values, "upload": both.json()["id"], "join": heads}
    assert api.post("columns", json=request).json()["names"] == ["order", "sku", "order", "time"]
    job = follow(
        api, api.post("jobs/simulate", json=request).json(), lambda j: j["state"] == "done"
    )
    result = api.get(f"jobs/{job['id']}/report.json").json()
    assert (result["orders"]["lines"], result["orders"]["skipped"]) == (2, 1)
    demand = result["scenario"]["demand"]
    assert (demand["orders"], demand["join"]) == ("2 order files", "heads.csv")
    assert heads not in api.get(f"jobs/{job['id']}/report.html").text


@pytest.mark.parametrize("key", ["demand.join", "demand.more_orders"])
def test_no_request_names_a_further_order_file(api, write, key):
    path = str(write(HEADS))
    assert "opens none by its name" in message(
        api.post("estimate", json={"values": AISLE | {key: path}})
    )
    text = api.get("brief").json()["text"]
    refusal = api.post("jobs/design", json={"text": text, "demand": {key: [path]}})
    assert "opens none by its name" in message(refusal)


def test_an_opened_scenario_keeps_its_conditions_and_names_its_files(api):
    text = """system = "shuttle"
        rack = { tiers = 6, columns = 40 }
        demand = { orders = ["x/a.csv", "b.csv"], join = "c.csv", where = ["A=1", "B!=2"] }"""
    opened = api.post("scenarios/read", json={"text": text}).json()
    assert opened["values"]["demand.where"] == "A=1\nB!=2"
    assert "a.csv, b.csv" in opened["notes"][0]
    assert "c.csv" in opened["notes"][1]
