"""Adding the columns of a second file that has a row for each order."""

from collections.abc import Collection, Sequence

import polars as pl

from rackwise.orders.cells import OpenTable
from rackwise.orders.columns.samples import Column
from rackwise.support.errors import InputError, shorten

UNGUARDED = (r'^="(.+)"$', "${1}")  # Excel exports guard leading zeros as ="007"


def read_joined(table: OpenTable, link: Column, columns: Sequence[Column]) -> pl.DataFrame:
    """Returns one row for each `order`, with the wanted columns and `is_joined`."""
    sources = {column.key: column for column in columns}
    positions = {source.key: source.at for source in (*link.sources, *columns)}
    frame = table.read(positions).with_columns(order=link.text.str.replace(*UNGUARDED))
    frame = frame.filter(~pl.col("order").is_in(["", link.name]))
    if frame["order"].n_unique() < frame.height:
        stated = {key: pl.col(key).filter(pl.col(key) != "") for key in sources}
        for key, column in sources.items():
            counts = frame.group_by("order", maintain_order=True).agg(
                pl.col("row").last(), values=stated[key].n_unique()
            )
            if (twice := counts.filter(pl.col("values") > 1)).height:
                raise InputError(
                    f"{table.source}, row {twice['row'][0]}: the order"
                    f' "{shorten(twice["order"][0])}" has several values of "{column.name}".'
                    " The file to join needs one row for each order."
                )
        frame = frame.group_by("order").agg(each.first() for each in stated.values())
    return frame.select("order", *sources, is_joined=True)


def join_orders(frame: pl.DataFrame, orders: pl.DataFrame, keys: Collection[str]) -> pl.DataFrame:
    """Adds the columns to each line. They are empty where its order is not in the second file."""
    joined = frame.join(orders, on="order", how="left", maintain_order="left")
    if joined["is_joined"].null_count():
        # One of two exports has often been through a spreadsheet, which drops leading zeros.
        bare = pl.col("order").str.replace(r"^#?0*(\d+)(\.0+)?$", "${1}")
        loose = orders.select(pl.exclude("order"), link=bare)
        if loose["link"].is_unique().all():
            joined = (
                frame.with_columns(link=bare)
                .join(loose, on="link", how="left", maintain_order="left")
                .drop("link")
            )
    return joined.with_columns(pl.col(keys).fill_null(""), pl.col("is_joined").fill_null(False))
