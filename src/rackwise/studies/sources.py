"""The files that make up a user's policy."""

import ast
from collections.abc import Iterator
from pathlib import Path

_LIBRARIES = {"site-packages", "dist-packages"}


def sources_of(path: Path, root: Path) -> list[Path]:
    """The file, and those under `root` that it imports: anywhere in it, and however indirectly.

    Of an installed policy, only its own package counts.
    """
    found = [path]
    for file in found:
        for module in _imported(file, root):
            is_library = root.name in _LIBRARIES and module[:1] != path.relative_to(root).parts[:1]
            if not is_library and module[:1] != ("rackwise",):
                found += [each for each in _files(root, module) if each not in found]
    return found


def _imported(file: Path, root: Path) -> Iterator[tuple[str, ...]]:
    try:
        tree = ast.parse(file.read_bytes())
    except (SyntaxError, ValueError):
        return
    package = file.parent.relative_to(root).parts
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (tuple(name.name.split(".")) for name in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else ()
            base += tuple(node.module.split(".")) if node.module else ()
            yield from ((*base, name.name) for name in node.names)


def _files(root: Path, module: tuple[str, ...]) -> Iterator[Path]:
    for length in range(1, len(module) + 1):
        stem = root.joinpath(*module[:length])
        yield from filter(Path.is_file, (stem.with_suffix(".py"), stem / "__init__.py"))
