"""The usual English and German names of an order file's columns, likeliest first."""

_NUMBER = ("number", "no", "nr", "num", "nummer", "id", "code", "ref", "reference", "key")
_EVENTS = (
    "order ordered auftrags auftrag bestell request requested release released freigabe pick "
    "picking picked kommissionier invoice rechnungs beleg document transaction buchungs purchase "
    "created creation create erstell erstellungs erfassungs entry sales sale"
)
_LATE_EVENTS = "ship shipping shipped shipment versand delivery liefer"


def _numbered(stems: str) -> list[str]:
    """An "item number" is a surer find than an "item", which may be a description."""
    return [stem + suffix for stem in stems.split() for suffix in _NUMBER] + stems.split()


def _dated(suffixes: str, events: str) -> list[str]:
    return [event + suffix for event in events.split() for suffix in suffixes.split()]


_TIME = "timestamp datetime time at zeitpunkt zeitstempel uhrzeit zeit"
_DATE = "date datum day tag on am"

ORDER_COLUMNS = {
    "order": [
        *_numbered("order salesorder customerorder pickorder auftrag auftrags kundenauftrag"),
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
        *_dated(_TIME, _EVENTS),
        *["timestamp", "datetime", "dateandtime", "zeitstempel", "zeitpunkt", "datumuhrzeit"],
        *["datumzeit", "datumunduhrzeit", "time", "uhrzeit", "zeit", "timeofday", "created", "ts"],
    ],
    "date": [*_dated(_DATE, _EVENTS), "date", "datum", *_dated(_DATE, _LATE_EVENTS), "day", "tag"],
    "quantity": [
        *["quantity", "qty", "menge"],
        *_dated("quantity qty menge", "order ordered bestell auftrags pick picked entnahme liefer"),
        *_dated("ordered picked shipped", "quantity qty"),
        *["anzahl", "stueck", "stueckzahl", "stk", "pcs", "pieces", "units"],
    ],
}
