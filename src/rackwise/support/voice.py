"""How a message names an option: as a flag of the command line, or as a field of the app's form.

A process serves one front end, so it has one voice. That of the command line is the default.
"""

import shlex


class _CommandLine:
    has_commands = True

    def option(self, name: str, value: str) -> str:
        if name == "where" and value:  # A condition is often edited, and then needs its quotes.
            return f'--where "{value}"'
        return f"--{name} {_quoted(value)}" if value else f"--{name}"

    def column(self, role: str, value: str) -> str:
        return self.option("column", f"{role}={value}")

    def opening(self, words: str) -> str:
        return words


class _Form(_CommandLine):
    has_commands = False

    def option(self, name: str, value: str) -> str:
        labels = {"join": "file to join", "where": "row filter", "picks": "sign of the picks"}
        label = labels.get(name, name.replace("-", " "))
        field = f"the field \u201c{label[0].upper()}{label[1:]}\u201d"
        return field if value in ("", "NAME", "NUMBER", "FILE") else f'"{value}" in {field}'

    def column(self, role: str, value: str) -> str:
        return self.option(f"{'SKU' if role == 'sku' else role} column", value)

    def opening(self, words: str) -> str:
        return f"Choosing {words}" if words.startswith('"') else words[0].upper() + words[1:]


_voice = _CommandLine()


def speak_for_a_form() -> None:
    """Makes all further messages of this process name fields."""
    global _voice
    _voice = _Form()


def option(name: str, value: str = "") -> str:
    """Returns the words for an option, which `name` gives as its flag without the dashes."""
    return _voice.option(name, value)


def column_option(role: str, value: str = "NAME") -> str:
    """Returns the words for the option that names the column for a role."""
    return _voice.column(role, value)


def opening(words: str) -> str:
    """Returns the words as they stand at the start of a sentence."""
    return _voice.opening(words)


def for_commands(text: str, otherwise: str = "") -> str:
    """Returns a text that makes sense only to someone who types commands, or else the other."""
    return text if _voice.has_commands else otherwise


def _quoted(value: str) -> str:
    """Returns the value in quotes, if a shell would misread it without them."""
    return value if shlex.quote(value) == value else f'"{value}"'
