"""The usual names of columns, likeliest first, and the usual words in cells.

The many names that an order file may have are kept in vocabulary.toml.
"""

from rackwise.orders.vocabulary import entry, phrases

TOTAL = r"(?i)^(grand |sub)?totals?\b|^sum\b|^(zwischen|end)?summe|^gesamt"
MISSING = r"(?i)^(|-|n/?a|#n/[av]|nan|null|none|\\N)$"
QUANTITY = (
    r"(?i)^[-+(\u2212]?\s*(\d[\d.,'\u2019\s]*|[.,]\d+)(e[-+]?\d+)?\s*[-)]?\s*([^\W\d_]+\.?)?$"
)

_NUMBER = ("number", "no", "nr", "num", "nummer", "id", "code", "ref", "reference", "key")
_TIME = "timestamp datetime time zeitpunkt zeitstempel uhrzeit zeit"


def _numbered(stems: str) -> list[str]:
    """An "item number" is a surer find than an "item", which may be a description."""
    return [stem + suffix for stem in stems.split() for suffix in _NUMBER] + stems.split()


def _joined(firsts: str, seconds: str) -> list[str]:
    return [first + second for first in firsts.split() for second in seconds.split()]


# The plain names of an order file's columns, for the tables that share one of its roles.
ORDER_COLUMNS = {
    **{role: list(phrases(f"columns.{role}")) for role in ("order", "sku", "quantity")},
    "time": _TIME.split(),
}
# Patterns for the plain names that are tried when none of the usual ones is there.
ORDER_HINTS: dict[str, str] = entry("hints")

TASK_COLUMNS = {
    "task": [*_numbered("task job fahrauftrag auftrag auftrags"), "id", "name", "no", "nr"],
    "kind": [
        *["kind", "type", "typ", "art", "operation", "direction", "richtung", "vorgang", "action"],
        *_joined("task job move movement auftrags bewegungs", "kind type typ art"),
    ],
    "release": [
        *_joined("release released ready earliest freigabe", "time at zeit s sec seconds min h"),
        *["release", "released", "releasedate", "ready", "earliest", "freigabe", "available"],
    ],
    "due": [
        *_joined("due deadline", "time at by date s sec seconds min h"),
        *["due", "deadline", "faellig", "faelligkeit", "termin"],
    ],
    "after": ["after", "predecessors", "predecessor", "follows", "dependson", "vorgaenger", "nach"],
}
TASK_KINDS = {
    "storage": "storage storages store s put putaway in inbound einlagerung ein e".split(),
    "retrieval": "retrieval retrievals retrieve r pick out outbound auslagerung aus a".split(),
}
