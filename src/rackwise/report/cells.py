"""What all workbooks share: formats for their cells, and text that stays text."""

from typing import Any

from rackwise.support.tables import decimals_for


class Styles:
    """Makes each of a workbook's formats once."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._made: dict[tuple[tuple[str, Any], ...], Any] = {}
        self._numbers = [self.of(num_format=f"#,##0.{'0' * n}".rstrip(".")) for n in range(4)]

    def of(self, **properties: Any) -> Any:
        if (key := tuple(properties.items())) not in self._made:
            self._made[key] = self._book.add_format(properties)
        return self._made[key]

    def for_number(self, value: float) -> Any:
        """Returns the format with as many digits as the terminal shows. A tiny value has none."""
        return None if 0 < abs(value) < 0.01 else self._numbers[decimals_for(value)]


def literal(text: str) -> str:
    """XlsxWriter would put a text of this form into the file as markup."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text
