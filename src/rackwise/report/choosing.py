"""The page for each kind of answer."""

from rackwise.orders.profile import Profile
from rackwise.report.page import Page
from rackwise.report.pages import calibration, design, profile, result, schedule, sweep, validation
from rackwise.report.study import page as study
from rackwise.results.calibration import Calibration
from rackwise.results.design import Design
from rackwise.results.result import Result
from rackwise.results.schedule import Schedule
from rackwise.results.sweep import Sweep
from rackwise.results.validation import Validation
from rackwise.results.warehouse_design import WarehouseDesign
from rackwise.studies.execution.processes import Report
from rackwise.support.answer import Answer


def page_of(answer: Answer, report: Report = lambda share: None) -> Page:
    match answer:
        case Result():
            return result.page(answer, report)
        case Sweep():
            return sweep.page(answer)
        case WarehouseDesign():
            return study.page(answer)
        case Design():
            return design.page(answer)
        case Schedule():
            return schedule.page(answer)
        case Calibration():
            return calibration.page(answer)
        case Profile():
            return profile.page(answer)
    assert isinstance(answer, Validation)
    return validation.page(answer)
