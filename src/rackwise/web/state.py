"""What a running server holds: its workers, its uploads and its jobs."""

import re
from pathlib import Path

from fastapi import Request

from rackwise.support.errors import InputError, StallError
from rackwise.web.jobs import Jobs
from rackwise.web.messages import Problem
from rackwise.web.pool import Pool
from rackwise.web.uploads import Uploads
from rackwise.web.wording import problem_of


class State:
    def __init__(self, root: Path) -> None:
        self.root, self.pool = root, Pool()
        self.uploads, self.jobs = Uploads(root), Jobs(root, self.explain)

    def hidden(self, text: str) -> str:
        """Returns the text without the server's folders."""
        return re.sub(rf"{re.escape(str(self.root))}[/\\][\w-]+[/\\]", "", text)

    def explain(self, error: Exception) -> list[Problem]:
        text = str(error)
        if not isinstance(error, InputError | StallError | ChildProcessError):
            text = f"rackwise failed with {error!r}. Please report it with the scenario."
        return [problem_of(line) for line in self.hidden(text).splitlines()]

    def close(self) -> None:
        self.pool.close()
        self.jobs.close()


def state_of(request: Request) -> State:
    state: State = request.app.state.own
    return state
