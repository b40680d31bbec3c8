"""Common-cause failure (CCF) groups, which split the probability Q with which each of their n members fails.

Each set of k members has an independent event that fails them all. Its probability is a share of Q that depends only
on k and on the group's model (Mosleh, Rasmuson and Marshall, NUREG/CR-5485, 1998).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from rbd import limits
from rbd.errors import ModelError, format_count, join_words, quote
from rbd.formats.fault_trees.definitions import Definition, Definitions
from rbd.formats.fault_trees.elements import read_body, read_name
from rbd.formats.fault_trees.expressions import Expressions
from rbd.formats.fault_trees.maintained import Maintained
from rbd.formats.markup import Element
from rbd.lifetimes.base import Lifetime
from rbd.lifetimes.fixed import Fixed

_MODELS = {name.lower(): name for name in ("beta-factor", "MGL", "alpha-factor", "phi-factor")}


@dataclass(frozen=True)
class Group:
    """A group whose members each have the `lifetime`. An event that fails k of them has `shares[k]` of its Q."""

    name: str
    model: str
    members: tuple[str, ...]
    lifetime: Lifetime | Maintained
    shares: dict[int, float]

    @property
    def total_share(self) -> float:
        """The sum of the shares of all the events that fail one member."""
        others = len(self.members) - 1
        return math.fsum(share * math.comb(others, size - 1) for size, share in self.shares.items())

    def list_shared_events(self) -> Iterator[tuple[str, tuple[str, ...], float]]:
        """The name, the members and the share of each event that fails several members."""
        for size, share in self.shares.items():
            if size == 1:
                continue
            for failed in combinations(self.members, size):
                if self.model == "beta-factor":
                    yield self.name, failed, share
                else:
                    yield f"{self.name}/{'+'.join(failed)}", failed, share


def read_group(group: Definition, definitions: Definitions, expressions: Expressions) -> Group | None:
    """The group that a definition describes, or None once its problems are reported."""
    element = group.element
    members = tuple(read_name(member) for listing in element.all("members") for member in listing.children)
    try:
        model = _read_model(element)
        distribution, factor_elements = _split_body(element)
        levels = _read_levels(factor_elements, model, len(members))
        lifetime = expressions.read_probability(distribution, group)
        values = [expressions.read_probability(factor, group, "its factor") for factor in factor_elements]
        if lifetime is None or None in values:
            return None
        factors = dict(zip(levels, map(_require_constant, values), strict=True))
        shares = _find_shares(model, factors, len(members))
    except ModelError as error:
        definitions.report(group, element, str(error))
        return None
    return Group(group.name, model, members, lifetime, shares)


def _read_model(group: Element) -> str:
    typed = group.attributes.get("model", "")
    model = _MODELS.get(typed.strip().lower())
    if model is None:
        raise ModelError(f"there is no model {quote(typed)}. Choose from {join_words(_MODELS.values(), 'or')}")
    return model


def _split_body(group: Element) -> tuple[Element, list[Element]]:
    """A group's distribution and its factors."""
    distributions, factors = [], []
    for child in read_body(group):
        if child.tag == "distribution":
            distributions.append(child)
        elif child.tag == "factors":
            factors += child.children
        elif child.tag != "members":
            factors.append(child)
    for factor in factors:
        if factor.tag != "factor":
            raise ModelError(f"<{factor.tag}> has no place here. It holds <members>, <distribution> and <factors>")
    if len(distributions) != 1 or not factors:
        raise ModelError("it must have one <distribution>, and a <factor> or more")
    return distributions[0], factors


def _read_levels(factors: list[Element], model: str, members: int) -> list[int]:
    """How many members each factor is about. A factor without a level has the one after its predecessor's."""
    # A beta factor is about all the members, the Greek letters start at two, and the other factors at one.
    lowest = {"beta-factor": members, "MGL": 2}.get(model, 1)
    levels: list[int] = []
    following = lowest
    for factor in factors:
        typed = factor.attributes.get("level", str(following)).strip()
        if not (typed.isdecimal() and len(typed) < 10):
            raise ModelError(f"a factor's level must be a whole number, not {quote(typed)}")
        levels.append(int(typed))
        following = int(typed) + 1
    if model == "beta-factor" and levels != [members]:
        raise ModelError(f"it must have one beta factor, whose level is the number of members, {members}")
    if max(levels) > members:
        raise ModelError(f"it has a factor of level {max(levels)}, but {format_count(members, 'member')}")
    if sorted(levels) != list(range(lowest, lowest + len(levels))):
        found = join_words(map(str, levels))
        raise ModelError(f"the levels of its factors must run from {lowest} with no gap or repeat, and are {found}")
    return levels


def _require_constant(factor: Lifetime | Maintained | None) -> float:
    if not isinstance(factor, Fixed):
        raise ModelError("its factors must be constants")
    return factor.value


def _find_shares(model: str, factors: dict[int, float], members: int) -> dict[int, float]:
    """The share of Q of each event that fails k members, by k. Shared events whose share is 0 are left out."""
    if model == "beta-factor":
        if members == 1:
            return {1: 1.0}
        shares = {1: 1 - factors[members], members: factors[members]}
        return {size: share for size, share in shares.items() if share or size == 1}
    weights = _weigh_sizes(model, factors)
    shares, edges = {}, 0
    for size in sorted(weights):
        if weights[size] or size == 1:
            edges += size * math.comb(members, size)
            limits.check_size(nodes=edges)
            shares[size] = weights[size]
            if model != "phi-factor":  # a phi factor is one event's. The others are spread over those of a member
                shares[size] /= math.comb(members - 1, size - 1)
    return shares


def _weigh_sizes(model: str, factors: dict[int, float]) -> dict[int, float]:
    """The weight of the failures of exactly k members, by k."""
    if model == "phi-factor":
        return factors
    if model == "alpha-factor":
        mean_size = math.fsum(size * alpha for size, alpha in factors.items())
        if not mean_size:
            raise ModelError(
                "its alpha factors are all 0. Give the share of the failures that affect each number of members"
            )
        return {size: size * alpha / mean_size for size, alpha in factors.items()}
    # Multiple Greek letters: factor k is the probability that a failure of k - 1 members or more is one of k or more.
    weights, at_least = {}, 1.0
    for size in range(1, max(factors) + 1):
        spreads = factors.get(size + 1, 0.0)
        weights[size] = at_least * (1 - spreads)
        at_least *= spreads
    return weights
