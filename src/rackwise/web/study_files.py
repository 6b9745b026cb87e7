"""A study as one zip file, which every later release must be able to open.

    study.json    The number of the format, and what the job found if the study has been run.
    brief.toml    An ordinary brief, which names the files beside it.
    orders/, join/, items/
                  The order files, the file to join and the item file, as they were uploaded.
    results/      report.html, and the same report in its other kinds.

A member's name only says what it is. Where it is unpacked to is decided here.
"""

import json
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from pydantic import BaseModel, ValidationError

from rackwise.scenario.reading import parse_toml
from rackwise.support.encodings import find_encoding
from rackwise.support.errors import InputError
from rackwise.support.version import VERSION
from rackwise.web.briefs import brief_text, brief_values
from rackwise.web.messages import Outcome
from rackwise.web.uploads import MOST_BYTES, Files, folder_name, safe_name

_FORMAT = 1
_CONTENTS, _BRIEF = "study.json", "brief.toml"
_MOST_TEXT, _MOST_FILES = 4_000_000, 5000


class Contents(BaseModel):
    """What study.json holds. Keys that a later release adds are passed over."""

    format: int = _FORMAT
    rackwise: str = VERSION
    results: Outcome | None = None
    is_outdated: bool = False


class Study(NamedTuple):
    """A study whose files lie on this machine. `reports` are the files of its results."""

    values: Mapping[str, Any]
    files: Files
    contents: Contents
    reports: Sequence[Path] = ()


def write_study(study: Study, target: Path) -> None:
    members = {f"results/{path.name}": path for path in study.reports}
    named = {}
    for folder, path in study.files._asdict().items():
        if path:
            named[folder] = Path(folder) if path.is_dir() else Path(folder, path.name)
            files = sorted(path.iterdir()) if path.is_dir() else [path]
            members |= {f"{folder}/{file.name}": file for file in files}
    with ZipFile(target, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        archive.writestr(_CONTENTS, study.contents.model_dump_json(indent=2) + "\n")
        archive.writestr(_BRIEF, brief_text(study.values, Files(**named)))
        for name, path in members.items():
            archive.write(path, name)


def read_study(source: Path, name: str, folder: Path) -> Study:
    """Unpacks a study into an empty folder. Messages call the file by `name`."""
    from rackwise.orders.formats.archives import DAMAGE, ZIP

    with source.open("rb") as file:
        if file.read(len(ZIP)) != ZIP:
            raise _foreign(name)
    try:
        with ZipFile(source) as archive:
            return _Reader(archive, name, folder).study()
    except InputError:
        raise
    except (*DAMAGE, ValidationError):
        raise _damaged(name, "it cannot be read") from None


def _foreign(name: str) -> InputError:
    return InputError(
        f"{name} is no saved study. Open a .zip file that \u201cSave study\u201d wrote."
    )


def _damaged(name: str, fault: str) -> InputError:
    return InputError(f"{name} is damaged: {fault}. Open another copy of it.")


class _Reader:
    def __init__(self, archive: ZipFile, name: str, folder: Path) -> None:
        self._archive, self._name, self._folder = archive, name, folder
        members = {m.filename.replace("\\", "/"): m for m in archive.infolist() if not m.is_dir()}
        # Someone who unpacks a study and packs it again often gets a folder around it.
        found = [each for each in members if each.rpartition("/")[2] == _CONTENTS]
        if not found:
            raise _foreign(name)
        top = min(found, key=len).removesuffix(_CONTENTS)
        self._members = {n.removeprefix(top): m for n, m in members.items() if n.startswith(top)}

    def study(self) -> Study:
        contents = self._contents()
        data = parse_toml(self._text(_BRIEF), f"{_BRIEF} in {self._name}")
        files = Files(*map(self._upload, Files._fields))
        reports = [
            self._unpacked(f"results/report.{ending}", self._folder / f"report.{ending}")
            for ending in set(contents.results.endings if contents.results else ())
        ]
        brief = brief_values(data)
        for role, path in zip(("upload", "join", "items"), files, strict=True):
            if role in brief.named and path is None:
                raise _damaged(self._name, f"{brief.named[role]} is missing from it")
        return Study(brief.values, files, contents, reports)

    def _contents(self) -> Contents:
        data = json.loads(self._text(_CONTENTS))
        if not isinstance(data, dict) or "rackwise" not in data:
            raise _foreign(self._name)
        if type(version := data.get("format")) is not int or version < 1:
            raise _damaged(self._name, f"{_CONTENTS} names no format")
        if version > _FORMAT:
            raise InputError(
                f"{self._name} has format {version}, which is newer than this rackwise. It reads"
                f" format {_FORMAT}. Upgrade rackwise."
            )
        return Contents.model_validate(data)

    def _text(self, member: str) -> str:
        path = self._unpacked(member, self._folder / member, _MOST_TEXT)
        with find_encoding(path).open(path) as file:
            return file.read()

    def _upload(self, kind: str) -> Path | None:
        """Unpacks the files of one folder. Returns the file, or the folder if there are several."""
        members = [
            name
            for name in self._members
            if name.startswith(f"{kind}/") and not name.rpartition("/")[2].startswith(".")
        ]
        if not members:
            return None
        if len(members) > (_MOST_FILES if kind == "orders" else 1):
            raise _damaged(self._name, f"it has {len(members):,} files under {kind}")
        if len({safe_name(member).casefold() for member in members}) < len(members):
            raise _damaged(self._name, "two of its order files have the same name")
        self._check_size([self._members[member] for member in members], MOST_BYTES, kind)
        folder = self._folder / kind / folder_name(len(members))
        folder.mkdir(parents=True)
        paths = [self._unpacked(member, folder / safe_name(member)) for member in members]
        return folder if len(paths) > 1 else paths[0]

    def _unpacked(self, member: str, target: Path, most: int = MOST_BYTES) -> Path:
        if (info := self._members.get(member)) is None:
            raise _damaged(self._name, f"{member} is missing from it")
        # Only with these methods does `zipfile` stop at the size that a member declares.
        if info.compress_type not in (ZIP_STORED, ZIP_DEFLATED) or info.flag_bits & 1:
            raise InputError(
                f"{self._name} has a password, or is packed in a rare way. Pack it as a plain zip."
            )
        self._check_size([info], most, member)
        with self._archive.open(info) as packed, target.open("wb") as file:
            shutil.copyfileobj(packed, file)
        return target

    def _check_size(self, members: Sequence[ZipInfo], most: int, what: str) -> None:
        if sum(member.file_size for member in members) > most:
            raise InputError(
                f"{self._name} is too large: the limit for its {what} is {most // 1_000_000} MB."
                " Unpack it, and run its brief from the command line."
            )
