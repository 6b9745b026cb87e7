"""Finding a table's header row, and the column for each role."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from rackwise.support.errors import InputError, did_you_mean, shorten

HEAD_ROWS = 100  # the header is sought among these
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "#": "no"})


@lru_cache(maxsize=1000)
def plain_name(name: str) -> str:
    """A column's name without case, punctuation, spaces or a unit in brackets."""
    name = unicodedata.normalize("NFKC", name).casefold().translate(_SPELLED_OUT)
    return re.sub(r"(?<=\w)\s*[(\[].*?[)\]]|[\W_]", "", name)


@dataclass(frozen=True)
class Header:
    """A row that may be the header. `matches` lists each role's columns, likeliest first.

    `row` is -1 if the table has no header. `body` holds the first rows below it.
    """

    row: int
    names: Sequence[str]
    matches: Mapping[str, Sequence[int]]
    is_complete: bool
    body: Sequence[Sequence[str]] = ()

    @property
    def rank(self) -> tuple[bool, int, int]:
        return self.is_complete, len(self.matches), sum(map(bool, self.names))

    @property
    def positions(self) -> dict[str, int]:
        return {role: columns[0] for role, columns in self.matches.items()}


@dataclass(frozen=True)
class Roles:
    """The columns that a kind of table has.

    `usual` gives each role's plain names, likeliest first. One role of each `needed` group
    must be present. `named` holds the user's own choices. `hints` are patterns for plain names,
    for the roles that no usual name fills.
    """

    usual: Mapping[str, Sequence[str]]
    needed: Sequence[Sequence[str]]
    named: Mapping[str, str] = field(default_factory=dict)
    hints: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for role in self.named:
            if role not in self.usual:
                raise InputError(
                    f"{role} is not a column role.{did_you_mean(role, self.usual)}"
                    f" The roles are {', '.join(self.usual)}."
                )

    def find_header(self, rows: Sequence[Sequence[str]]) -> Header:
        """The row that names the most roles; of equals, the first."""
        known = {name for usual in self.usual.values() for name in usual}
        headers = [self._read(at, row, known) for at, row in enumerate(rows[:HEAD_ROWS] or [[]])]
        best = max(headers, key=lambda header: header.rank)
        return replace(best, body=rows[best.row + 1 :])

    def check(self, header: Header, source: str) -> list[str]:
        """Refuses a header that lacks a column, and returns a note for each open choice."""
        names = header.names
        listing = f" Its columns are: {shorten(', '.join(filter(None, names)), 300) or 'none'}."
        for role, name in self.named.items():
            if role not in header.matches:
                raise InputError(
                    f'{source} has no column "{name}" (--column {role}={name}).'
                    f"{did_you_mean(name, names)}{listing}"
                )
        for group in self.needed:
            if not any(role in header.matches for role in group):
                raise InputError(
                    f"{source}: no {group[0]} column was recognised."
                    f" Name it with --column {group[0]}=NAME.{listing}"
                )
        notes = []
        for role, (first, *others) in header.matches.items():
            if any(names[other] == names[first] for other in others):
                raise InputError(f'{source} has two columns "{names[first]}". Rename one of them.')
            if others:
                notes.append(
                    f'"{names[first]}" was taken as the {role} column, not "{names[others[0]]}".'
                    f" --column {role}=NAME chooses."
                )
        return notes

    def _read(self, index: int, row: Sequence[str], known: set[str]) -> Header:
        names = [cell.strip() for cell in row]
        plain = [plain_name(name) for name in names]
        matches = {}
        for role, wanted in self.named.items():
            exact = [at for at, name in enumerate(names) if name == wanted.strip()]
            matches[role] = exact or [
                at for at, name in enumerate(plain) if name and name == plain_name(wanted)
            ]
        taken = {columns[0] for columns in matches.values() if columns}
        likely = [at for at, name in enumerate(plain) if name in known and at not in taken]
        for role, usual in self.usual.items() if likely else ():
            if role not in self.named:
                found = [at for at in likely if plain[at] in usual]
                matches[role] = [at for _, at in sorted((usual.index(plain[a]), a) for a in found)]
        taken = {columns[0] for columns in matches.values() if columns}
        for role, hint in self.hints.items():
            if role not in self.named and not matches.get(role):
                matches[role] = [
                    at for at, name in enumerate(plain) if re.search(hint, name) and at not in taken
                ]
        matches = {role: columns for role, columns in matches.items() if columns}
        groups = [*self.needed, *([role] for role in self.named)]
        is_complete = all(any(role in matches for role in group) for group in groups)
        return Header(index, names, matches, is_complete)
