"""Logs that tell their picks from other rows by codes, places and flags."""

import pytest


def log(heading, rows):
    """Returns a file whose rows have the SKUs A, B, C and so on, and these further cells."""
    lines = [f"{n},{chr(65 + n)},2024-03-14 09:0{n},2,{row}" for n, row in enumerate(rows)]
    return [f"Order,SKU,Time,Qty,{heading}", *lines]


def outcome(found):
    return "".join(sorted(found.to_frame()["sku"])), found.inbound, found.skipped


@pytest.mark.parametrize(
    ("heading", "outbound", "inbound"),
    [
        ("Vorgang", "WA", "WE"),
        ("Flow", "OB", "IB"),
        ("Doc Type", "SO", "PO"),
        ("Type", "-", "+"),
        ("Direction", "-1", "1"),
        ("出入库", "出", "入"),
        ("TRAN_TYPE", "PCK", "RCV"),
        ("Whse Proc. Cat.", "2", "1"),
        ("Typ", "Bestellung", "Erstattung"),
        ("type", "Commande", "Remboursement"),
        ("Job", "Retrieve", "Store"),
    ],
)
def test_codes_for_directions(read, heading, outbound, inbound):
    assert outcome(read(*log(heading, [outbound, inbound, outbound]))) == ("AC", 1, 0)


@pytest.mark.parametrize(
    ("heading", "rows"),
    [
        ("Availability", ["In Stock", "Out of Stock", "In Stock"]),
        ("Channel", ["Store", "Delivery", "Store"]),
        ("Order Type", ["Store", "Pick up", "In-House"]),
        ("Transaction Type", ["Cash", "Bank Transfer", "Card"]),
        ("Type", ["Frais", "Sec", "Frais"]),
        ("From,To", ["Berlin,Paris", "Lyon,Rome", "Lyon,Paris"]),
        ("From,To", ["CLIENT1-01,Customer pickup", "A-02,DOCK1", "A-03,DOCK2"]),
        ("product_type", ["bundle", "simple", "configurable"]),
    ],
)
def test_words_that_only_look_like_directions(read, heading, rows):
    assert outcome(read(*log(heading, rows))) == ("ABC", 0, 0)


def test_a_file_of_nothing_but_receipts_has_no_picks(refused):
    assert "2 inbound rows" in refused(*log("Movement", ["IN", "IN"]))


def test_undone_picks_and_logins_are_no_picks(read):
    assert outcome(read(*log("Activity", ["Pick", "Pick Cancel", "Unpick", "Login"]))) == (
        "A",
        0,
        3,
    )


def test_odoo_moves_are_told_by_their_locations(read):
    rows = [
        "WH/Stock,Partners/Customers",
        "Partners/Vendors,WH/Stock",
        "WH/Stock,WH/Stock/Shelf 1",
        "Virtual Locations/Inventory adjustment,WH/Stock",
        "WH/Stock,Virtual Locations/Scrap",
        "Partners/Customers,WH/Stock",
        "WH/Stock,Virtual Locations/Production",
    ]
    lines = log("location_id,location_dest_id", rows)
    assert outcome(read(*lines)) == ("AG", 2, 3)
    assert outcome(read(*lines, where="location_id=WH/Stock")) == ("ACEG", 0, 3)


def test_a_move_from_receiving_is_inbound(read):
    rows = ["A-01,SHIPPING", "RECEIVING,A-01", "A-02,TOTE7"]
    assert outcome(read(*log("From Location,To Location", rows))) == ("AC", 1, 0)


def test_a_move_with_a_pick_and_a_put_counts_once(read):
    rows = [f"{kind} orders,{step}" for kind in ("Sales", "Purchase") for step in ("Pick", "Put")]
    assert outcome(read(*log("Work order type,Work type", rows))) == ("A", 1, 2)


def test_magento_lists_a_product_beside_its_parent(read):
    rows = [",configurable", "1,simple", ",simple", ",virtual"]
    assert outcome(read(*log("parent_item_id,product_type", rows))) == ("BC", 0, 2)


def test_a_line_is_skipped_only_if_its_whole_quantity_was_cancelled(read):
    lines = log("Cancelled Qty", ["0", "2", "1"])
    assert outcome(read(*lines)) == ("AC", 0, 1)
    # Of four units ordered, two were shipped and two were cancelled.
    assert outcome(read(lines[0].replace(",Qty,", ",Shipped Qty,"), *lines[1:])) == ("ABC", 0, 0)


def test_a_flag_for_returns_is_named(read):
    assert '--where "is_return!=1"' in " ".join(read(*log("is_return", "001")).warnings)


def test_a_second_header_and_a_starred_total_are_no_lines(read):
    found = read(
        "Sales Document,Material,Created On,Qty",
        "VBELN,MATNR,ERDAT,KWMENG",
        "1,A,14.03.2024,1",
        "2,B,14.03.2024,2",
        ",*,,3",
    )
    assert outcome(found) == ("AB", 0, 2)
