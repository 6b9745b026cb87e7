"""Looking up headings and values in vocabulary.toml, which explains its own notation."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.resources import files
from itertools import product
from typing import Any

_CHINESE = re.compile(r"[\u3400-\u9fff]")
_SYMBOLS = str.maketrans({"#": " no ", "°": "o ", "º": "o ", "№": " no "})
_BRACKETS = re.compile(r"(?<=\S)\s*[(\[].*?[)\]]")
_PATH_STEP = re.compile(r"[/.~:]|(?<=^[A-Z]{4})[-_](?=[A-Z_]+$)")


@cache
def _vocabulary() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text("utf-8"))


def entry(path: str) -> Any:
    """Returns the entry at a dotted path, such as `columns.sku`."""
    found = _vocabulary()
    for step in path.split("."):
        found = found[step]
    return found


@lru_cache(maxsize=20_000)
def words_of(text: str) -> tuple[str, ...]:
    """Returns the words of a heading or a value, in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text[:200].translate(_SYMBOLS))
    if not letters.isascii():
        letters = "".join(letter for letter in letters if not unicodedata.combining(letter))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", letters)
    return tuple(re.findall(r"[^\W_]+", spaced.casefold()))


def key_of(text: str) -> str:
    return "".join(words_of(text))


def _items(text: str) -> list[str]:
    return [item.strip() for item in re.split(r"[,\n]", text) if item.strip()]


@cache
def phrases(path: str) -> dict[str, int]:
    """Returns the key of every phrase in a list, with the phrase's place in that list."""
    places: dict[str, int] = {}
    for place, phrase in enumerate(_items(entry(path))):
        parts = [
            list(phrases(f"words.{part[1:-1]}")) if part.startswith("{") else [key_of(part)]
            for part in re.findall(r"\{\w+\}|[^{~]+", phrase)
            if part.strip()
        ]
        for keys in product(*parts):
            places.setdefault("".join(keys), place)
            if "~" in phrase:
                places.setdefault("".join(reversed(keys)), place)
    return places


def is_listed(path: str, value: str) -> bool:
    """Tells whether a value as a whole is one of the phrases of a list."""
    return key_of(value) in phrases(path)


def rank_in(path: str, heading: str) -> tuple[int, int] | None:
    """Returns the place of a heading in a list of names, and how much of it had to be dropped."""
    places = phrases(path)
    found = [(places[key], dropped) for dropped, key in _readings(heading) if key in places]
    return min(found, key=lambda pair: pair[1], default=None)


@lru_cache(maxsize=20_000)
def _readings(heading: str) -> tuple[tuple[int, str], ...]:
    """Returns the keys under which a heading is looked up, the most literal first."""
    heading = (
        unicodedata.normalize("NFC", heading[:200]).replace("\uff08", "(").replace("\uff09", ")")
    )
    bare = _BRACKETS.sub("", heading)
    tails = [bare[step.end() :] for step in _PATH_STEP.finditer(bare)]
    texts = [heading, bare, *tails[:5]]
    return tuple(enumerate(dict.fromkeys(key for text in texts for key in _keys(text))))


def _keys(text: str) -> Iterator[str]:
    words = words_of(text)
    yield "".join(words)
    yield (key := "".join(word for word in words if word not in phrases("words.link")))
    for prefix in phrases("words.line"):
        if key.startswith(prefix):
            yield key.removeprefix(prefix)


def mentions(path: str, text: str) -> bool:
    """Tells whether one of the words of a list occurs in a heading or a value."""
    return bool(_pattern(path).search(" ".join(words_of(text))))


def first_mention(path: str, text: str) -> int | None:
    """Returns the place of the earliest word of a list that occurs in a heading."""
    if not mentions(path, text):
        return None
    spaced = " ".join(words_of(text))
    return next(at for at, part in enumerate(_parts(path)) if re.search(part, spaced))


def without(path: str, text: str) -> str:
    """Returns a heading without the words of a list, and without words such as "of"."""
    rest = _pattern(path).sub(" ", " ".join(words_of(text))).split()
    return " ".join(word for word in rest if word not in phrases("words.link"))


@cache
def _parts(path: str) -> list[str]:
    parts = []
    for item in _items(entry(path)):
        is_chinese = _CHINESE.search(item)
        start = "" if is_chinese or item.startswith("*") else r"\b"
        end = "" if is_chinese or item.endswith("*") else r"\b"
        parts.append(start + " ?".join(words_of(item)) + end)
    return parts


@cache
def _pattern(path: str) -> re.Pattern[str]:
    return re.compile("|".join(_parts(path)))
