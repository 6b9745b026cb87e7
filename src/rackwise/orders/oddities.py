"""Signs that an order file, though readable, does not mean what it says."""

import re
from collections.abc import Iterator

import polars as pl

from rackwise.orders.times import DAY
from rackwise.support.errors import shorten

_ODD_SKUS = {
    r"(?i)^(-|n/a|#n/[av]|#[a-z/0]+[!?]|nan|null|none|\\N)$": "may stand for a missing SKU",
    r"^\d[.,]\d+E\+\d\d$": "looks rounded by a spreadsheet, which merges different SKUs",
}


def warnings_on(lines: pl.DataFrame) -> Iterator[str]:
    """Yields a warning for each oddity. `lines` has `seconds` in order, and `sku`."""
    skus = lines["sku"].unique().sort()
    for pattern, suspicion in _ODD_SKUS.items():
        if len(odd := skus.filter(skus.str.contains(pattern))):
            yield f'The SKU "{odd[0]}" was taken as written, but {suspicion}.'
    pointed = skus.filter(skus.str.contains(r"^\d+[.,]0+$"))
    bare = pointed.str.replace(r"[.,]0+$", "")
    if len(bare) and len(twins := bare.is_in(skus.implode()).arg_true()):
        yield (
            f'SKUs such as "{pointed[twins[0]]}" and "{bare[twins[0]]}" were kept apart. If they'
            " are the same, export them as text."
        )
    lists = skus.filter(skus.str.contains("[,;|]")).head(1000)
    known = set(skus) if len(lists) else set()
    for text in lists:
        if sum(part.strip() in known for part in re.split("[,;|]", text)) > 1:
            yield f'The SKU "{shorten(text)}" seems to list several. Export one row for each line.'
            break
    seconds = lines["seconds"]
    if (pause := (seconds.diff().fill_null(0) // DAY).cast(pl.Int64).top_k(1)[0]) > 60:
        yield f"No line falls in a stretch of {pause:,} days. Check for a mistyped date."
    # A time of day that so many lines share is also the most frequent one among a few of them.
    clock = (seconds.gather_every(len(seconds) // 100_000 + 1) % DAY).mode().sort()[0]
    alike = seconds.filter(seconds % DAY == clock)
    count, is_daily = len(alike), alike.n_unique() > 1
    if is_daily and count > max(20, 0.3 * len(seconds)):
        yield (
            f"{count:,} lines fall at {clock // 3600:02.0f}:{clock % 3600 // 60:02.0f}."
            " If that stands for a date without a time, the peaks are too high."
        )
