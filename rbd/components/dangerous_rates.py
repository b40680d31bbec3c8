"""A safety data sheet's λDU and λDD as a `rate` and a `diagnostic_coverage`. Any two of the four give the others."""

from rbd.components.statements import Statement, choose_statement, overlap
from rbd.errors import ModelError, Problem

_DANGEROUS_TOTAL = "lambda_d", "λd", "dangerous_failure_rate"

Statements = dict[str, list[Statement]]


def combine_dangerous_rates(statements: Statements, *, has_unknown: bool) -> None:
    """Replace the statements of the "undetected" and the "detected" rate. The others must agree with them."""
    undetected, detected = (_take_rate(statements, part) for part in ("undetected", "detected"))
    if has_unknown:  # one of the rates is unknown, and so is their sum
        return
    if undetected is None:
        if detected is None:
            return
        undetected = _find_other_part(detected, statements, is_detected=True)
    if detected is None:
        detected = _find_other_part(undetected, statements, is_detected=False)
    rate = undetected.value + detected.value
    if not rate:
        raise _make_error(undetected, "and the other dangerous rate are both 0. For a part that cannot fail, write 1")

    # A total rate or a coverage that is also given must lie within what the two rates allow, as they were rounded.
    (least_hidden, most_hidden), (least_found, most_found) = _find_ends(undetected), _find_ends(detected)
    ranges = {
        "mean": (1 / (most_hidden + most_found), 1 / (least_hidden + least_found)),
        "diagnostic_coverage": (least_found / (least_found + most_hidden), most_found / (most_found + least_hidden)),
    }
    formulas = {"mean": "λDU + λDD, the rate of dangerous failures", "diagnostic_coverage": "λDD/(λDU + λDD)"}
    for thing, derived in ranges.items():
        for statement in statements.get(thing, ()):
            if not overlap(derived, statement.find_range()):
                raise _make_error(statement, f"disagrees with {formulas[thing]}. Correct or remove it")
    statements["mean"] = [Statement(undetected.name, "rate", _drop_rounding(rate), 0)]
    statements["diagnostic_coverage"] = [
        Statement(detected.name, "diagnostic_coverage", _drop_rounding(detected.value / rate), 0)
    ]


def _take_rate(statements: Statements, part: str) -> Statement | None:
    """Remove the statements of one part of the rate, and return the most precise. They must agree."""
    alike = statements.pop(part, [])
    if any(not statement.value for statement in alike):
        if any(statement.value for statement in alike):
            raise _make_error(alike[0], f"and {alike[1].name} say the same thing, but disagree. Keep one")
        return alike[0]
    return choose_statement(alike) if alike else None


def _find_other_part(given: Statement, statements: Statements, *, is_detected: bool) -> Statement:
    """The rate that is missing. A plain failure rate or MTBF cannot give it, since those may count safe failures."""
    totals = [statement for statement in statements.get("mean", ()) if statement.name in _DANGEROUS_TOTAL]
    if totals:
        total = choose_statement(totals)
        if total.value < given.value:
            raise _make_error(given, f"is a part of {total.name}, and cannot be larger. Correct one")
        return Statement(total.name, "rate", total.value - given.value, total.rounding)
    if "diagnostic_coverage" in statements:
        coverage = choose_statement(statements["diagnostic_coverage"])
        share = coverage.value if is_detected else 1 - coverage.value
        if share:
            return Statement(coverage.name, "rate", given.value * (1 - share) / share, given.rounding)
    elif not is_detected:
        return Statement(given.name, "rate", 0.0, 0)
    raise _make_error(given, f"is only a part of the dangerous rate. Give {'λDU' if is_detected else 'λDD'} too")


def _find_ends(rate: Statement) -> tuple[float, float]:
    rounding = rate.rounding + 1e-12
    return rate.value * (1 - rounding), rate.value * (1 + rounding)


def _make_error(statement: Statement, fault: str) -> ModelError:
    return ModelError([Problem(f"{statement.name} {fault}", (statement.name,))])


def _drop_rounding(number: float) -> float:
    """Without the last digits' rounding, so that a saved model says 0.9 and not 0.8999999999999999."""
    return float(f"{number:.15g}")
