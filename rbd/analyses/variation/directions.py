"""Which way a parameter moves a measure, where that is sure. Two corners of the box then give its extremes."""

from collections.abc import Sequence

from rbd.analyses.variation.question import Question
from rbd.components.field_words import WORDS
from rbd.diagram.parameters.entries import marked_record
from rbd.diagram.parameters.substitution import PlacedUse

_HELPFUL = {"mean", "scale", "mu", "location", "model", "probability", "possibility", "necessity", "belief"}
_HARMFUL = {"rate", "failure_probability", "mttr"}
_ONLY_FOR_REPAIR = {"mttr", "test_interval", "first_test", "test_coverage", "overhaul_interval"}


def find_direction(uses: Sequence[PlacedUse], question: Question) -> int:
    """1 if the measure never falls as the parameter of these uses rises, -1 if it never rises, and else 0."""
    if not question.measure.counts_repair:
        uses = [placed for placed in uses if placed.use.key not in _ONLY_FOR_REPAIR]
    effects = set(map(_find_effect, uses))
    if not effects:
        return 1
    if len(effects) > 1 or not question.is_monotone:
        return 0
    return effects.pop() * question.measure.sense


def _find_effect(placed: PlacedUse) -> int:
    """1 if more of this use makes its block better, -1 if worse, and 0 if either may be."""
    use, record = placed.use, marked_record(placed.holder)
    # Where a switch may fail, a unit that lasts longer can do harm: the switch may fail before the demand.
    if _has_switch(record):
        return 0
    # Beside the whole dangerous rate, more of one part means less of the other.
    parts = {WORDS[word].part for word in record if word in WORDS and WORDS[word].key == "rate"}
    if any(parts) and ("" in parts or "rate" in record):
        return 0
    effect = (use.key in _HELPFUL) - (use.key in _HARMFUL)
    return -effect if use.word in WORDS and WORDS[use.word].is_inverse else effect


def _has_switch(record: object) -> bool:
    if isinstance(record, dict):
        return record.get("switch", 1) != 1 or _has_switch(record.get("units"))
    return isinstance(record, list) and any(map(_has_switch, record))
