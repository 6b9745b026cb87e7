"""The headings of real exports, above invented values.

Each holds three picks: SKUs A and B for one order at 09:05, and SKU A for another at 10:40.
"""

from pathlib import Path

import pytest

import rackwise

EXPORTS = Path(__file__).parent / "exports"


def check(found):
    assert dict(found.to_frame().select("sku", "lines").rows()) == {"A": 2, "B": 1}
    assert (found.orders, found.units) == (2, 4)
    assert (found.first[:16], found.last[:16]) == ("2024-03-14T09:05", "2024-03-14T10:40")


@pytest.mark.parametrize("name", sorted(path.name for path in EXPORTS.iterdir()))
def test_an_export_is_read_without_options(name):
    check(rackwise.profile(EXPORTS / name))


def test_chinese_headings_in_the_code_page_of_chinese_windows(write):
    check(rackwise.profile(write((EXPORTS / "chinese.csv").read_text("utf-8"), encoding="gbk")))
