"""The files in folders and archives. The limit on size holds for all of them together."""

import bz2
import gzip
import lzma
import re
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from io import BufferedIOBase
from pathlib import Path, PurePath
from typing import IO

from rackwise.orders.cells import MOST_BYTES
from rackwise.support.errors import InputError
from rackwise.support.files import check_readable

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# What the standard library raises for an archive that is damaged, locked or packed in a rare way.
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, RuntimeError, ValueError, OverflowError),
)
_STREAMS: dict[bytes, Callable[[Path], BufferedIOBase]] = {
    rb"\x1f\x8b": gzip.GzipFile,
    rb"BZh\d1AY": bz2.BZ2File,
    rb"\xfd7zXZ": lzma.LZMAFile,
}
_OTHER_ARCHIVES = rb"(?s)7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[ \0]"
_TABLE_NAME = re.compile(
    r"(?i)^[^.]+$|\.(csv|tsv|tab|txt|dat|xls[xmb]?|ods|parquet|pq|jsonl?|ndjson|m?html?|xml"
    r"|zip|gz|bz2|xz)$"
)
_MOST_FILES, _DEEPEST = 5000, 3


@dataclass(frozen=True)
class Member:
    """A file that can be opened at `path`, and that messages call `source`.

    It `is_among_others` if it was found beside other files in a folder or an archive.
    """

    path: Path
    source: str
    is_among_others: bool = False

    @property
    def name(self) -> str:
        return PurePath(self.source).name


@contextmanager
def unpacked(paths: Sequence[Path]) -> Iterator[list[Member]]:
    """Yields the files that these paths stand for. What was unpacked is removed afterwards."""
    with ExitStack() as cleanup:
        unpacker = _Unpacker(cleanup)
        yield [member for path in paths for member in unpacker.members_of(path)]


def files_in(folder: Path) -> list[Path]:
    """Returns the files of a folder that may be tables, by name. Subfolders are not searched."""
    try:
        files = sorted(path for path in folder.iterdir() if path.is_file())
    except OSError as error:
        raise InputError(f"{folder} cannot be read: {error.strerror}.") from None
    return [path for path in files if _may_be_table(path.name) and path.stat().st_size]


def _may_be_table(name: str) -> bool:
    """Passes over documents, and the helper files of macOS, Office and Spark."""
    last = PurePath(name).name
    return bool(_TABLE_NAME.search(last)) and not last.startswith((".", "~$", "_SUCCESS"))


class _Unpacker:
    def __init__(self, cleanup: ExitStack) -> None:
        self._cleanup = cleanup
        self._folder: Path | None = None
        self._bytes = self._files = 0

    def members_of(self, path: Path) -> Iterator[Member]:
        files = files_in(path) if path.is_dir() else [path]
        if not files:
            raise InputError(f"The folder {path} holds no table. Give the path of an order file.")
        for file in files:
            check_readable(file, "table", MOST_BYTES, "2 GB")
            yield from self._opened(Member(file, str(file), len(files) > 1), 0)

    def _opened(self, member: Member, depth: int) -> Iterator[Member]:
        if (inner := self._contents(member)) is None:
            if depth == 0:
                self._count(member.source, member.path.stat().st_size, files=1)
            yield member
        elif depth == _DEEPEST:
            raise InputError(f"{member.source} is packed too many times over. Unpack it first.")
        else:
            for each in inner:
                yield from self._opened(each, depth + 1)

    def _contents(self, member: Member) -> list[Member] | None:
        """Unpacks an archive. Returns None for any other file."""
        with member.path.open("rb") as file:
            start = file.read(300)
        if re.match(_OTHER_ARCHIVES, start):
            raise InputError(
                f"{member.source} is an archive, but not zip or gzip. Unpack it first."
            )
        try:
            for magic, opener in _STREAMS.items():
                if re.match(magic, start):
                    with opener(member.path) as stream:
                        path = self._copy(stream, member.source)
                    return [Member(path, member.source, member.is_among_others)]
            if start.startswith(b"PK") and zipfile.is_zipfile(member.path):
                return self._zipped(member)
        except InputError:
            raise
        except DAMAGE:
            raise InputError(
                f"{member.source} cannot be unpacked: it is damaged or locked by a password,"
                " or the disk is full. Unpack it yourself, or export it again."
            ) from None
        return None

    def _zipped(self, member: Member) -> list[Member] | None:
        with zipfile.ZipFile(member.path) as archive:
            entries = sorted(archive.infolist(), key=lambda entry: entry.filename)
            if (size := sum(entry.file_size for entry in entries)) > MOST_BYTES:
                raise InputError(f"{member.source} unpacks to {size:,} bytes. The limit is 2 GB.")
            names = archive.namelist()
            if any(n in ("[Content_Types].xml", "mimetype") or n[:3] == "xl/" for n in names):
                return None  # a workbook
            files = [entry for entry in entries if entry.file_size]
            tables = [e for e in files if len(files) == 1 or _may_be_table(e.filename)]
            if not tables:
                raise InputError(f"{member.source} holds no table. Pack a CSV or xlsx file.")
            found = []
            for entry in tables:
                with archive.open(entry) as stream:
                    path = self._copy(stream, member.source)
                among_others = member.is_among_others or len(tables) > 1
                found.append(Member(path, f"{member.source}/{entry.filename}", among_others))
            return found

    def _copy(self, stream: IO[bytes] | BufferedIOBase, source: str) -> Path:
        """Writes to a name of our own, so that an archive cannot choose where its files go."""
        if self._folder is None:
            temporary = tempfile.TemporaryDirectory(prefix="rackwise-")
            self._folder = Path(self._cleanup.enter_context(temporary))
        self._count(source, 0, files=1)
        path = self._folder / str(self._files)
        with path.open("wb") as file:
            while chunk := stream.read(1 << 22):
                self._count(source, len(chunk))
                file.write(chunk)
        return path

    def _count(self, source: str, size: int, files: int = 0) -> None:
        self._bytes += size
        self._files += files
        if self._bytes > MOST_BYTES:
            raise InputError(
                f"With {source}, the input unpacks to at least {self._bytes:,} bytes."
                " The limit is 2 GB: export a shorter period."
            )
        if self._files > _MOST_FILES:
            raise InputError(f"With {source}, there are too many files. The limit is 5,000.")
