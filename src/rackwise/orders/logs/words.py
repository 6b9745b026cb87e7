"""The usual names of a log's columns, likeliest first, and the usual words in its cells."""

import re
from typing import NamedTuple

from rackwise.orders.headers import plain_name

_PLACE = "place placetype location locationtype position ort platz platzart".split()
_COLUMN = "column col bay spalte feld x".split()
_TIER = "tier level ebene y".split()


def _around(words: list[str], sides: str) -> list[str]:
    """Returns names such as "fromcolumn" and "columnfrom"."""
    return [name for w in words for side in sides.split() for name in (side + w, w + side)]


def _of_the_origin(words: list[str]) -> list[str]:
    return _around(words, "from source src origin start von quell quelle")


def _of_the_target(words: list[str]) -> list[str]:
    return [*_around(words, "to target destination dest dst end nach ziel"), *words]


def _of_a_time(stems: str) -> list[str]:
    endings = ("", "time", "timestamp", "datetime", "at", "zeit", "s", "sec", "ms")
    return [
        *(stem + ending for stem in stems.split() for ending in endings),
        *(f"time{stem}" for stem in stems.split()),
    ]


_DEVICES = "device crane shuttle lift vehicle machine equipment resource srm rbg geraet fahrzeug"
COLUMNS = {
    "device": [
        w + end for w in _DEVICES.split() for end in ("", "id", "no", "nr", "number", "name")
    ],
    "kind": "devicetype devicekind equipmenttype geraetetyp geraeteart".split(),
    "aisle": "aisle aisleno gasse gang".split(),
    "date": "date day datum tag".split(),
    "start": _of_a_time("start started begin beginn anfang"),
    "end": _of_a_time("end ended finish finished completed ende"),
    "duration": [*_of_a_time("duration dauer"), "seconds"],
    "action": "action command operation activity aktion befehl vorgang type art".split(),
    "loads": "loads totes pallets loadcount behaelter ladeeinheiten anzahl".split(),
    "from_place": [*_of_the_origin(_PLACE), *"from source origin von quelle".split()],
    "from_column": _of_the_origin(_COLUMN),
    "from_tier": _of_the_origin(_TIER),
    "place": [*_of_the_target(_PLACE), *"to target destination nach ziel".split()],
    "column": _of_the_target(_COLUMN),
    "tier": _of_the_target(_TIER),
    "depth": _of_the_target("depth deep tiefe".split()),
    **{name: [name] for name in ("task", "x0", "y0", "z0", "x1", "y1", "z1")},
}
NEEDED = [["device"], ["start"], ["end", "duration"], ["place"]]
COORDINATES = ("x0", "z0", "x1", "z1")

_ACTIONS = {
    "load": "load loading pick pickup get fetch take aufnahme aufnehmen holen laden beladen",
    "unload": "unload unloading drop dropoff put setdown deposit abgabe abgeben bringen entladen",
    "move": "move travel drive position positioning fahrt fahren leerfahrt",
    "board": "board boarding",
    "alight": "alight alighting",
    "wait": "wait waiting idle ride warten",
}
_PLACES = {
    "slot": "slot rack bin shelf storage location fach regal lagerplatz stellplatz",
    "io": "io iopoint pd pdstation station entry exit floor conveyor infeed outfeed ea eapunkt",
    "buffer": "buffer in out input output inbuffer outbuffer inputbuffer outputbuffer puffer",
    "transfer": "transfer transferstation shuttlelift",
}
_ACTION_OF = {word: action for action, words in _ACTIONS.items() for word in words.split()}
_PLACE_OF = {word: place for place, words in _PLACES.items() for word in words.split()}
DEPTH_OF = {"front": "1", "vorn": "1", "vorne": "1", "rear": "2", "back": "2", "hinten": "2"}
_NAMED_PLACE = re.compile(
    r"(?:a\d+\W)?(?:t(?P<tier>\d{1,9})\W)?"
    r"(?:c(?P<column>\d{1,9})(?:\W[lr](?P<depth>\d)?)?|(?P<word>[a-z]+))"
)


class Place(NamedTuple):
    """A kind of place, and the numbers that its name gives, if it is one like A1.T3.C12.L2."""

    kind: str | None
    column: int | None = None
    tier: int | None = None
    depth: int | None = None


def read_action(text: str) -> str | None:
    """Returns our word for an action, or None if it is not known."""
    return _ACTION_OF.get(plain_name(text))


def read_place(text: str) -> Place:
    """Reads a word such as "slot" or "I/O", or a place as a trace names it."""
    if not (match := _NAMED_PLACE.fullmatch(text.lower())):
        return Place(_PLACE_OF.get(plain_name(text)))
    numbers = (int(match[part]) if match[part] else None for part in ("column", "tier", "depth"))
    return Place(_PLACE_OF.get(match["word"]) if match["word"] else "slot", *numbers)
