import functools

import pytest

import rackwise
from rackwise.scenario.reading import parse_toml, read_value

LONG_KEY = ".".join("a" * 3000)
DEEP_TABLE = functools.reduce(lambda inner, _: {"a": inner}, range(3000), 1)
DEEP_LIST = functools.reduce(lambda inner, _: [inner], range(3000), 1)
TEXTS = {
    "key": f"{LONG_KEY} = 1",
    "quoted parts": " . ".join(["'a'", '"b"'] * 1500) + " = 1",
    "heading": f"[{LONG_KEY}]",
    "inline key": f"x = {{ {LONG_KEY} = 1 }}",
    "one quoted key": f'"{LONG_KEY}" = 1',
    "tables": "x = " + "{ a = " * 200 + "1" + " }" * 200,
    "lists": "x = " + "[" * 3000 + "]" * 3000,
}


@pytest.mark.parametrize("text", TEXTS.values(), ids=list(TEXTS))
def test_a_deeply_nested_file_is_refused(aisle, write, text):
    with pytest.raises(rackwise.InputError, match=r"site\.toml.* nested") as refusal:
        rackwise.load(write(f"{aisle().to_toml()}\n{text}", "site.toml"))
    assert len(str(refusal.value)) < 500


@pytest.mark.parametrize(
    "changes", [{LONG_KEY: 1}, {"rack.tiers": DEEP_TABLE}, {"rack.tiers": DEEP_LIST}]
)
def test_a_deeply_nested_change_is_refused(aisle, changes):
    with pytest.raises(rackwise.InputError, match="nested more than 32 levels"):
        aisle().replace(changes)


def test_a_range_too_long_to_count_is_refused(command, site):
    done = command("sweep", site, "--vary", f"rack.tiers=1..{'9' * 40}")
    assert done.returncode == 2
    assert "Give a whole number" in done.stderr


def test_a_deeply_nested_value_after_set_is_plain_text():
    assert read_value(f"{{ {LONG_KEY} = 1 }}") == f"{{ {LONG_KEY} = 1 }}"


def test_a_number_too_long_to_print_is_refused(aisle, write):
    with pytest.raises(rackwise.InputError, match=r"rack\.tiers has over 300 digits"):
        rackwise.load(write(f"system = 'shuttle'\nrack.tiers = 0x{'f' * 5000}", "site.toml"))


@pytest.mark.parametrize("quote", ["'", '"', "'''", '"""'])
def test_dots_in_texts_and_comments_are_no_keys(quote):
    assert parse_toml(f"# {LONG_KEY}\nmap = {quote}{LONG_KEY}{quote}", "") == {"map": LONG_KEY}
