"""A piece of work as bytes, with its bulk set apart so that many pieces can share one copy."""

import io
import pickle
from array import array
from collections.abc import Sequence
from typing import Any

_LEAST_BULK = 1000  # items
_PART_BYTES = 4_000_000  # Dask warns of a message over 10 MB


def pack_apart(piece: object) -> tuple[bytes, list[bytes]]:
    """Returns a small pickle of the piece, and the parts of its long arrays, lists and texts."""
    import cloudpickle

    parts: list[bytes] = []

    class Packer(cloudpickle.Pickler):  # type: ignore[misc]
        def persistent_id(self, value: Any) -> range | None:
            if type(value) not in (array, bytes, list, str) or len(value) < _LEAST_BULK:
                return None
            first, bulk = len(parts), cloudpickle.dumps(value)
            parts.extend(bulk[at : at + _PART_BYTES] for at in range(0, len(bulk), _PART_BYTES))
            return range(first, len(parts))

    with io.BytesIO() as file:
        Packer(file).dump(piece)
        return file.getvalue(), parts


def unpack(parcel: bytes, parts: Sequence[bytes]) -> Any:
    """Rebuilds a piece from a plain pickle, or from what `pack_apart` has returned."""

    class Unpacker(pickle.Unpickler):
        def persistent_load(self, positions: range) -> Any:
            return pickle.loads(b"".join(parts[at] for at in positions))

    return Unpacker(io.BytesIO(parcel)).load()
