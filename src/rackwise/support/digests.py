"""Checksums, by which runs and large data are recognised."""

import hashlib


def digest(*parts: bytes | memoryview) -> str:
    """Returns the SHA-256 of the parts, in which their boundaries count too."""
    total = hashlib.sha256()
    for part in parts:
        total.update(len(part).to_bytes(8, "big"))
        total.update(part)
    return total.hexdigest()
