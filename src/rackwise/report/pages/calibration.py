"""The report on a scenario that was fitted to a log."""

import shlex
from dataclasses import replace

from rackwise.report.calibration_charts import device_charts
from rackwise.report.page import Card, Page, source_of
from rackwise.report.words import capital, spoken, unit_label
from rackwise.results.calibration import Calibration, signed_share
from rackwise.support.tables import Table
from rackwise.systems.registry import find_system

_MOST_DEVICES = 500
_ASSUMPTIONS = (
    "A move goes from rest to rest at a constant acceleration, and as fast with a load as without."
    " Where there are two axes, the slower one counts. The handling follows the move.",
    "All devices of a kind share their values.",
    "Small delays are part of the values, so a handling time is longer than that of a data sheet."
    " Stoppages, and the time between two commands, are not.",
    "An interval covers chance alone, not errors in the rack's measures or in the model.",
    "The check compares single commands. It says nothing of throughput or of waits.",
)
_BY_THE_RACK = (
    "The log has no metres, so the distances are those of the scenario's rack. If its measures are"
    " 10% too large, so are the speeds and the accelerations."
)


def page(found: Calibration) -> Page:
    tables = [found._values_table(), found._open_table(), found._check_table()]
    facts = Table("The log", [], "ll", [[capital(name), text] for name, text in found._facts()])
    command = f"rackwise calibrate site.toml {shlex.join(found._arguments)}"
    return Page(
        title=f"{find_system(found.scenario.system).title}: calibration",
        verdict="plain",
        answer=_answer(found),
        source=source_of(command, found._given),
        warnings=found.warnings,
        advice=[_in_words(table) for table in tables if table.rows],
        cards=_cards(found),
        charts=device_charts(found),
        tables=[_in_words(found._devices_table(_MOST_DEVICES)), facts],
        assumptions=[*([] if found.log["shape"] == "trace" else [_BY_THE_RACK]), *_ASSUMPTIONS],
    )


def _answer(found: Calibration) -> list[str]:
    fitted, log = sum(row["status"] == "fitted" for row in found.values), found.log
    share = f"all {fitted}" if fitted == len(found.values) else f"{fitted} of {len(found.values)}"
    return [
        f"The log determines {share} values.",
        f"They were fitted to its first {log['fitted']:,} commands, and checked on its last"
        f" {log['checked']:,}. Stoppages are left out of both.",
        *(
            f"{capital(spoken(row['kind']))}: a checked command took {row['measured']:.2f} s on"
            f" average, and the model gives {row['modelled']:.2f} s. Half of the commands are"
            f" within {row['median_error']:.2f} s of the model."
            for row in found.check
        ),
    ]


def _cards(found: Calibration) -> list[Card]:
    cards = []
    for row in found.check:
        kind, median = capital(spoken(row["kind"])), f"{row['median_error']:.2f}"
        cards.append(Card(f"{kind}: error of the mean", signed_share(row["mean_error"]), "", ""))
        cards.append(Card(f"{kind}: median error of a command", median, "", "s"))
    return cards


def _in_words(table: Table) -> Table:
    rows = [[row[0], *map(unit_label, row[1:])] for row in table.rows]
    return replace(table, header=[capital(name) for name in table.header], rows=rows)
