"""Finding out how a text file was saved."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from rackwise.support.errors import InputError
from rackwise.support.voice import opening, option

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1257), 932, 949, 950)] + ["gb18030"]
_CHINESE_WORDS = "订单 单号 编号 编码 数量 时间 日期 商品 物料 产品".split()
_CHUNK = 1 << 20
_STRAY_BYTES = "rackwise-stray-bytes"


def _as_windows_letters(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    stray = (bytes([byte]) for byte in error.object[error.start : error.end])
    return "".join(b.decode("cp1252", "ignore") or b.decode("latin-1") for b in stray), error.end


codecs.register_error(_STRAY_BYTES, _as_windows_letters)


@dataclass(frozen=True)
class Encoding:
    name: str
    guess: str = ""  # what was assumed, if the file does not say

    def open(self, path: Path) -> TextIO:
        """Opens the file with every kind of line end read as a newline."""
        return path.open(encoding=self.name, errors=_STRAY_BYTES if self.guess else "strict")

    @contextmanager
    def reading(self, path: Path, source: str) -> Iterator[TextIO]:
        """Opens a table, and refuses it by the name `source` if it is in another encoding."""
        try:
            with self.open(path) as file:
                yield file
        except UnicodeError:
            raise InputError(
                f"{source} is not valid {self.name}. Name its encoding with {option('encoding')}."
            ) from None

    @property
    def notes(self) -> list[str]:
        """The warning for a table whose encoding was guessed."""
        if not self.guess:
            return []
        return [
            f"The file was read as {self.guess}. {opening(option('encoding'))} chooses another."
        ]


def find_encoding(path: Path, given: str | None = None) -> Encoding:
    """Returns the encoding that the file marks or plainly has, or else the likeliest code page."""
    if given:
        try:
            b"rack".decode(given, "ignore")
        except (LookupError, ValueError):
            raise InputError(f'"{given}" is not an encoding. Try utf-8 or cp1252.') from None
        return Encoding("utf-8-sig" if codecs.lookup(given).name == "utf-8" else given)
    with path.open("rb") as file:
        head = file.read(4096)
    for mark, name in _MARKS:
        if head.startswith(mark):
            return Encoding(name)
    for offset, name in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 4 > 4 * head[1 - offset :: 2].count(0):
            return Encoding(name)
    sample = _first_chunk_not_utf8(path)
    return Encoding("utf-8-sig") if sample is None else _guess(sample, head)


def _first_chunk_not_utf8(path: Path) -> bytes | None:
    decoder = codecs.getincrementaldecoder("utf-8")()
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK):
            try:
                decoder.decode(chunk, final=not file.peek(1))
            except UnicodeDecodeError:
                return chunk
    return None


def _guess(sample: bytes, head: bytes) -> Encoding:
    text = sample.decode("utf-8", "replace")
    strays = text.count("\ufffd")
    valid = len(text) - len(text.encode("ascii", "ignore")) - strays
    if head.startswith(codecs.BOM_UTF8) or valid >= strays:
        return Encoding("utf-8-sig", "UTF-8 with stray bytes from cp1252")
    # Western text has its accented letters one or two at a time, and statistical detectors
    # often mistake so few for another code page. Other scripts come in runs.
    runs = re.findall(rb"[\x80-\xff]+", sample)
    name = "cp1252"
    if _has_chinese_headings(head):
        return Encoding("gb18030", "gb18030")
    if sum(len(run) for run in runs if len(run) > 2) > 0.3 * sum(map(len, runs)):
        from charset_normalizer import from_bytes

        lines = b"\n".join(line for line in sample.splitlines() if not line.isascii())
        if best := from_bytes(lines, cp_isolation=_CODE_PAGES).best():
            name = best.encoding
    return Encoding(name, name)


def _has_chinese_headings(head: bytes) -> bool:
    """A few Chinese headings above rows of codes are too little text for a detector."""
    return sum(word.encode("gb18030") in head for word in _CHINESE_WORDS) >= 2
