"""The usual English and German names of columns, likeliest first, and the usual words in cells."""

TOTAL = r"(?i)^(grand |sub)?totals?\b|^sum\b|^(zwischen|end)?summe|^gesamt"
MISSING = r"(?i)^(|-|n/?a|#n/[av]|nan|null|none|\\N)$"

_NUMBER = ("number", "no", "nr", "num", "nummer", "id", "code", "ref", "reference", "key")
# What a date or a time may be that of. The demand is best known from its earliest event.
_REQUESTS = (
    "order ordered auftrags auftrag bestell request requested release released freigabe purchase"
    " created creation create erstell erstellungs erfassungs entry sales sale"
)
_LATER_EVENTS = (
    "invoice rechnungs beleg document transaction buchungs pick picking picked kommissionier"
    " ship shipping shipped shipment versand delivery liefer"
)
_TIME = "timestamp datetime time at zeitpunkt zeitstempel uhrzeit zeit"
_DATE = "date datum day tag on am"


def _numbered(stems: str) -> list[str]:
    """An "item number" is a surer find than an "item", which may be a description."""
    return [stem + suffix for stem in stems.split() for suffix in _NUMBER] + stems.split()


def _joined(firsts: str, seconds: str) -> list[str]:
    return [first + second for first in firsts.split() for second in seconds.split()]


def event_rank(plain_name: str) -> int:
    """0 for the time of a request, 2 for that of a later event, and 1 if the name does not say."""
    if plain_name.startswith(tuple(_REQUESTS.split())):
        return 0
    return 2 if plain_name.startswith(tuple(_LATER_EVENTS.split())) else 1


ORDER_COLUMNS = {
    "order": [
        *_numbered("order salesorder customerorder pickorder auftrag auftrags auftr kundenauftrag"),
        *_numbered("kundenauftrags kommissionierauftrag bestell bestellung"),
        *_numbered("invoice rechnung rechnungs lieferschein beleg document transaction"),
    ],
    "sku": [
        "sku",
        *_numbered("sku"),
        *["stockcode", "stocknumber", "stockno", "stockkeepingunit", "productsku", "itemsku"],
        *_numbered("artikel article material product produkt part teil teile sach item"),
        *["artnr", "artno", "matnr", "ean", "gtin", "upc", "barcode"],
    ],
    "time": [
        *_joined(_REQUESTS, _TIME),
        *["timestamp", "datetime", "dateandtime", "zeitstempel", "zeitpunkt", "datumuhrzeit"],
        *["datumzeit", "datumunduhrzeit", "time", "uhrzeit", "zeit", "timeofday", "created", "ts"],
        *_joined(_LATER_EVENTS, _TIME),
    ],
    "date": [
        *_joined(_REQUESTS, _DATE),
        "date",
        "datum",
        *_joined(_LATER_EVENTS, _DATE),
        "day",
        "tag",
    ],
    "quantity": [
        *["quantity", "qty", "menge"],
        *_joined("order ordered bestell auftrags soll pick picked entnahme", "quantity qty menge"),
        *_joined("quantity qty", "ordered requested picked shipped"),
        *["anzahl", "stueck", "stueckzahl", "stk", "pcs", "pieces", "units", "unitssold"],
    ],
    "due": [],  # an export's due date is seldom the warehouse's, so the user must name it
}

# Patterns for the plain names that are tried when none of the usual ones is there.
ORDER_HINTS = {
    "order": r"(order|auftrags?)(id|no|nr|number|nummer)$",
    "quantity": r"^(?!.*(unit|uom|einheit|price|preis|stock|onhand|bestand)).*(quantity|qty|menge)",
}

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
