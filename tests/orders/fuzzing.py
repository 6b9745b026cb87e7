"""Damages sample files at random and reads them, under a cap on memory.

Run it as `python fuzzing.py FOLDER SEED ROUNDS`. It prints each file that gives anything but an
answer or an InputError. If the process dies, the file `current` in the folder is the cause.
"""

import io
import json
import random
import re
import resource
import sys
import traceback
import zipfile
from pathlib import Path

MOST_BYTES = 4_000_000_000  # of address space, of which the libraries reserve much unused
PIECES = [
    *b'" , ; | - + . : = # / \\ [ ] { } < > & 0 -1 nan null true'.split(),
    *b"1e999 9999999999 99999999999999999999".split(),
    *(b"", b" ", b"\n", b"\r", b"\t", b"\0", b"\xff", "٣².5".encode(), "年".encode(), b"\\ud800"),
    *b"2024-02-30 31/12/9999 0000-00-00 24:00 12:61 +99:99 1.9E+17 45365.5 28800 Total *".split(),
    *b"sku time date order qty Status Type Cancelled inbound Item Year Hour".split(),
    *(b"<table>", b"</table>", b"<tr>", b'<td rowspan="9999999" colspan="9999999">', b"<![x"),
    *(b"XFD1048576", b"A0", b"A99999999999", b'<mergeCell ref="A1:XFD1048576"/>', b' t="e"'),
]
OPTIONS = [
    *[{}] * 6,
    {"picks": "negative"},
    {"where": "2!=a"},
    {"where": "sku=A,c"},
    {"date_order": "year-first"},
    {"columns": {"sku": "1+2", "time": "3"}},
    {"columns": {"sku": "2", "elapsed": "1", "due": "3"}},
]


def damaged(data, draw):
    for _ in range(draw.choice((1, 1, 2, 5))):
        words = list(re.finditer(rb"[\w.:-]+", data))
        start = draw.randrange(len(data) + 1)
        end = draw.choice((start, start + 1, start + draw.randrange(40), len(data)))
        if words and draw.random() < 0.7:
            start, end = draw.choice(words).span()
        piece = draw.choice(PIECES)
        if draw.random() < 0.15 and start < end:
            data = data.replace(data[start:end], piece)
        else:
            data = data[:start] + draw.choice((piece, piece, data[start:end] * 3)) + data[end:]
    return data


def damaged_inside(data, draw):
    """Damages a part of a zip archive or a workbook, which its checksum would otherwise catch."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(packed, "w") as new:
        parts = [name for name in old.namelist() if re.search("sheet|book|csv|Strings", name)]
        chosen = draw.choice(parts or old.namelist())
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name), draw) if name == chosen else old.read(name))
    return packed.getvalue()


def main(folder, seed, rounds):
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    import rackwise

    draw, path = random.Random(seed), folder / "current"
    paths = sorted((folder / "samples").iterdir())
    outcomes = {"read": 0, "refused": 0, "failed": 0}
    for turn in range(rounds):
        sample, options = draw.choice(paths), draw.choice(OPTIONS)
        data = sample.read_bytes()
        is_inside = data.startswith(b"PK") and draw.random() < 0.8
        path.write_bytes((damaged_inside if is_inside else damaged)(data, draw))
        given, more = draw.choice(
            [*[(path, {})] * 6, ([path, sample], {}), (sample, {"join": path})]
        )
        try:
            found = rackwise.profile(given, **options, **more)
            (found.to_json() + str(found)).encode()
            outcomes["read"] += 1
        except rackwise.InputError:
            outcomes["refused"] += 1
        except BaseException:  # a panic in a library is no Exception
            outcomes["failed"] += 1
            kept = path.rename(folder / f"failed-{seed}-{turn}")
            print(kept, sample.name, options, more, traceback.format_exc(), file=sys.stderr)
    print(json.dumps(outcomes))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
