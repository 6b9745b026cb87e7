"""How the parts of a message are written."""

from collections.abc import Mapping
from typing import Any

from rackwise.scenario.settings import as_toml


class Wording:
    """Writes names as they stand in files, which suits the terminal. A report overrides these."""

    plus_minus = "+/-"

    def option(self, name: str) -> str:
        """Returns what to call an option of a brief."""
        return name

    def setting(self, key: str, value: Any) -> str:
        return f"{key} = {as_toml(value)}"

    def settings(self, settings: Mapping[str, Any]) -> str:
        return ", ".join(self.setting(key, value) for key, value in settings.items())

    def device(self, kind: str) -> str:
        return kind

    def heading(self, words: str) -> str:
        """Returns the heading of a column that holds neither a setting nor a metric."""
        return words

    def setting_heading(self, key: str) -> str:
        return key.removeprefix("rack.")

    def metric_heading(self, name: str, is_estimated: bool = False) -> str:
        return f"estimated {name}" if is_estimated else name


AS_IN_FILES = Wording()
