"""A block for each group of numbers in a table of field data, of test results or of experts' intervals."""

from pathlib import Path

from rbd.errors import ModelError, Problems, quote
from rbd.fitting.field_data import RandomFit, fit_field_data
from rbd.fitting.samples import fit_coverage, fit_shape
from rbd.formats.tables.field_table import FieldTable
from rbd.formats.tables.observations import Observations
from rbd.lifetimes.fuzzy import FuzzyLifetime


def fit_field_table(
    path: Path, model: str, value: str | None, group: str | None, failed: str | None, time_unit: str, notes: list[str]
) -> dict[str, RandomFit]:
    """One random fit for each column, or for each `group` of the column `value`."""
    problems = Problems()
    fits = {}
    for name, data in FieldTable(path, time_unit, notes).field_data(value, group, failed).items():
        with problems.within(quote(name)):
            fits[name] = fit_field_data(data, model)
        notes += (f"{quote(name)}: {remark}" for remark in data.remarks)
    if problems:
        raise ModelError(problems, str(path))
    return fits


def fit_lifetimes(
    path: Path, model: str, value: str | None, group: str | None, time_unit: str, notes: list[str]
) -> dict[str, FuzzyLifetime]:
    """One fuzzy fit for each column, or for each `group` of the column `value`."""
    problems = Problems()
    fits = {}
    table = FieldTable(path, time_unit, notes)
    for name, lifetimes in table.lifetimes(value, group).items():
        with problems.within(quote(name)):
            fits[name] = fit_shape(lifetimes, model)
    states = table.find_states()
    if states is not None:
        notes.append(f"every time is read as a failure. If the column {quote(states)} marks suspensions, use --failed")
    if problems:
        raise ModelError(problems, str(path))
    return fits


def fit_experts(path: Path, group: str | None, time_unit: str, notes: list[str]) -> dict[str, FuzzyLifetime]:
    """One fit for all the intervals, or for each `group` of them."""
    fits: dict[str, FuzzyLifetime] = {}
    for name, intervals in Observations(path, time_unit, notes).intervals(group).items():
        own: list[str] = []
        fits[name] = fit_coverage(intervals, own)
        notes += (f"{quote(name)}: {note}" for note in own)
    return fits
