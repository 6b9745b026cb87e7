"""The working hours over which dates without times are spread."""

import re
from dataclasses import dataclass

from rackwise.support.errors import InputError

TIME_OF_DAY = r"^([01]?\d|2[0-3]):[0-5]\d$"


@dataclass(frozen=True)
class Shift:
    start: str = "08:00"
    hours: float = 8.0

    def __post_init__(self) -> None:
        if not re.match(TIME_OF_DAY, self.start):
            raise InputError(f'A shift cannot start at "{self.start}". Write a time like 06:30.')
        if not 0 < self.hours <= 24:
            raise InputError(f"A shift cannot last {self.hours} hours. Give above 0 and up to 24.")

    @property
    def start_seconds(self) -> int:
        hour, minute = self.start.split(":")
        return 3600 * int(hour) + 60 * int(minute)
