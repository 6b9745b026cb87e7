"""The root of all control policies."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, ClassVar, Final, final

from mypy_extensions import i64, mypyc_attr

from rackwise.engine.streams import Stream


@mypyc_attr(allow_interpreted_subclasses=True)
class Policy:
    """Takes one kind of decision. Each aisle of each replication has its own copy.

    `name` is what a scenario calls the policy. `random` is the policy's own stream; the
    simulator sets it before the first decision.
    """

    name: ClassVar[str] = ""
    random: Stream

    # The pair that mypyc supplies would drop every attribute of a subclass written in Python.
    def __getstate__(self) -> dict[str, object]:
        state: Any = object.__getstate__(self)
        parts: Any = state if isinstance(state, tuple) else [state]  # a pair with __slots__
        return {name: value for part in parts if part for name, value in part.items()}

    def __setstate__(self, state: dict[str, object]) -> None:
        for name, value in state.items():
            set_attribute(self, name, value)


# Passes by the guard of a frozen dataclass.
set_attribute: Final[Callable[[object, str, object], None]] = object.__setattr__


def as_index(choice: Any) -> i64:
    """Returns a user's slot number, or -1 if it is none. A NumPy integer is welcome."""
    if hasattr(choice, "__index__") and not isinstance(choice, bool):
        number = operator.index(choice)
        if 0 <= number < 2**31:
            return number
    return -1


@final
class PolicyGuard:
    """Stands between a user's policy and the simulator, and names the policy when it errs.

    `illegal` and `failed` make the errors to raise.
    """

    def __init__(
        self,
        policy: Any,
        illegal: Callable[[object, str], Exception],
        failed: Callable[[Exception], Exception],
    ) -> None:
        self.policy: Final = policy
        self._choose: Final[Callable[..., object]] = policy.choose
        self._illegal: Final = illegal
        self._failed: Final = failed

    def ask(self, arguments: tuple[object, ...]) -> object:
        try:
            return self._choose(*arguments)
        except Exception as error:
            raise self._failed(error) from error

    def illegal(self, choice: object, allowed: str) -> Exception:
        return self._illegal(choice, allowed)
