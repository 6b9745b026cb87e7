"""The library's error messages, as they are shown beside the fields of a form."""

import re

from rackwise.report.labels import without_keys
from rackwise.web.messages import Problem

_KEY = r"(?<![\w.])[a-z_]+(\.[a-z_]+|\.[a-z]+-[a-z]+(?=\.))+(?<!\.toml)\b"
# These phrases speak of the syntax of a file.
_REWORDED = {
    r"needs\.loads is missing\. .*": "Give the number of loads to hold in stock.",
    r"needs\.rate is missing\. .*": "Choose an order file, or give the order lines per hour.",
    r"needs\.technologies is empty\. .*": "Tick at least one technology.",
    r"^(shifts\.\w+) = .*? has ": r"\1 has ",
    r"^shifts\.days has 0 entries.*": "Tick at least one working day.",
    r'^shifts\.\w+ has "", which is no time.*': "A time is missing. Fill it in, or remove its row.",
    r"shifts\.working = \[.*?\]": "the working hours",
    r'ready_by = "(.*?)"': r"a ready time of \1",
    r'ordered_by = "(.*?)"': r"order time of \1",
    r"add days_later = 1 for": "choose",
    r"^catalogue\.[\w-]+\.(?=cost\.)": "",
    r"^stock\.skus: ": "",
    r" \(demand\.\w+\)": "",
    r"^[a-z_]+(?:\.[a-z_]+)+ = (.*? (is|has|may) )": r"\1",
}


def problem_of(message: str) -> Problem:
    """Returns a message with the key at fault, which is the first that it names."""
    found, wording = re.search(_KEY, message), message
    for pattern, words in _REWORDED.items():
        wording = re.sub(pattern, words, wording)
    wording = re.sub(r"^\u201c(?!kW)[a-z]", lambda start: start[0].upper(), without_keys(wording))
    return Problem(key=found[0] if found else None, message=message, wording=wording)
