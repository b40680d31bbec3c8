"""A system's structure as a formula, in four forms, as text and as LaTeX."""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from rbd import limits
from rbd.diagram.diagram import Diagram
from rbd.errors import ModelError, escape_controls, quote, suggest_word
from rbd.recursion import Recursive, unwind
from rbd.structure.nesting import explain_too_long, nest_gates
from rbd.structure.polynomial import Polynomial
from rbd.structure.sets import NumberedSets
from rbd.structure.structure import Structure, structure_of
from rbd.structure.terms import Gate, Term, count_needed

Form = Literal["max-min", "min-max", "nested", "polynomial"]

_MOST_SETS = 100_000
_MOST_NAMES = 3_000_000
_LATEX = {"\\": r"\backslash", "^": r"\hat{}", "~": r"\sim", "<": "<", ">": ">", "|": "|"} | {
    c: f"\\{c}" for c in "#$%&_{}"
}


@dataclass(frozen=True, repr=False)
class Expression:
    """What `expression` gives. It prints as its `text`, and a notebook shows its `latex` as mathematics.

    Attributes:
        form: The form that was asked for.
        text: The expression as plain text.
        latex: The expression as LaTeX.

    >>> print(rbd.expression(bridge, "min-max").latex)
    \\min(\\max(A, B), \\max(C, D), \\max(A, D, E), \\max(B, C, E))
    """

    form: Form
    text: str
    latex: str

    def __repr__(self) -> str:
        return self.text

    def _repr_latex_(self) -> str | None:
        return f"${self.latex}$" if len(self.latex) < 20_000 else None


def expression(diagram: Diagram, form: Form = "max-min", *, max_nodes: int = limits.DECISION_NODES) -> Expression:
    """The system's lifetime, or its state, in terms of its blocks'.

    Args:
        diagram: The system.
        form: "max-min" runs over the minimal path sets, and "min-max" over the minimal cut sets. "nested" is factored,
            and keeps votes whole as `k_of_n`. "polynomial" is the reliability in terms of the blocks' reliabilities.
        max_nodes: The budget of the binary decision diagrams, in nodes.

    Raises:
        ModelError: The form is unknown.
        LimitError: The expression would be too long to read, or the calculation passes its budget.

    >>> rbd.expression(bridge)
    max(min(A, C), min(B, D), min(A, D, E), min(B, C, E))
    """
    if form not in get_args(Form):
        raise ModelError(f"there is no form {quote(form)}{suggest_word(str(form), get_args(Form))}")
    structure = structure_of(diagram)
    symbols = [_write_latex_name(name) for name in structure.names]
    if form == "polynomial":
        leaves = [Polynomial({(component,): 1}) for component in range(len(symbols))]
        polynomial = Polynomial.of(structure.compiled(max_nodes).polynomial(leaves))
        factors = [name if name.isidentifier() else _quote_name(name) for name in structure.names]
        text = _write_polynomial(polynomial, factors, "*")
        return Expression(form, text, _write_polynomial(polynomial, symbols, r" \cdot "))
    tree: Term | None
    if form == "nested":
        tree = nest_gates(structure.tree)
    else:
        tree = _join_minimal_sets(structure, form == "min-max", max_nodes)
    names = [_quote_name(name) if _needs_quotes(name) else name for name in structure.names]
    text = _write_tree(tree, names, "", lambda k: f"k_of_n({k}, ")
    latex = _write_tree(tree, symbols, "\\", lambda k: rf"\operatorname{{k\text{{-}}of\text{{-}}n}}({k}; ")
    return Expression(form, text, latex)


def _join_minimal_sets(structure: Structure, cuts: bool, max_nodes: int) -> Term | None:
    """The path sets in parallel, each a series; or the cut sets in series, each a parallel. None is a bare wire."""
    sets = NumberedSets(structure, cuts, None, None, max_nodes)
    if sets.count > _MOST_SETS:
        raise explain_too_long()
    terms: list[Term] = []
    names = 0
    for members in sets:
        names += len(members)
        if names > _MOST_NAMES:
            raise explain_too_long()
        if members:
            terms.append(_join_terms([*members], is_parallel=cuts))
    if not terms:
        return None
    return _join_terms(terms, is_parallel=not cuts)


def _join_terms(terms: list[Term], is_parallel: bool) -> Term:
    if len(terms) == 1:
        return terms[0]
    return Gate(count_needed(is_parallel, terms), terms)


def _write_tree(tree: Term | None, names: Sequence[str], prefix: str, vote: Callable[[int], str]) -> str:
    """A tree without meshes, as calls of min and max."""
    pieces: list[str] = []

    def write(term: Term) -> Recursive[None]:
        if len(pieces) > 2 * _MOST_NAMES:
            raise explain_too_long()
        if isinstance(term, int):
            pieces.append(names[term])
            return
        assert isinstance(term, Gate)
        if term.k == 1:
            pieces.append(f"{prefix}max(")
        elif term.k == len(term.parts):
            pieces.append(f"{prefix}min(")
        else:
            pieces.append(vote(term.k))
        for part in term.parts:
            yield write(part)
            pieces.append(", ")
        pieces[-1] = ")"

    if tree is None:
        return "1"
    unwind(write(tree))
    return "".join(pieces)


def _write_polynomial(polynomial: Polynomial, names: Sequence[str], times: str) -> str:
    pieces = []
    for members, coefficient in sorted(polynomial.terms.items(), key=lambda term: (len(term[0]), term[0])):
        factors = [names[member] for member in members]
        if abs(coefficient) != 1 or not members:
            factors.insert(0, str(abs(coefficient)))
        pieces += ["+" if coefficient > 0 else "-", times.join(factors)]
    return " ".join(pieces).removeprefix("+ ")


def _needs_quotes(name: str) -> bool:
    """Whether a name could be taken for a part of the formula around it."""
    if name != name.strip() or not name.isprintable() or name == "1" or "," in name:
        return True
    unbracketed = re.sub(r"(?<= )\([^()]*\)", "", name)  # "Pump (2)" cannot be taken for a call
    return any(character in unbracketed for character in '()"')


def _quote_name(name: str) -> str:
    return escape_controls(json.dumps(name, ensure_ascii=False))


def _write_latex_name(name: str) -> str:
    """A name as mathematics. Special characters stand outside \\text, where LaTeX, MathJax and KaTeX agree on them."""
    if re.fullmatch("[A-Za-z]", name):
        return name
    runs = re.split(r"([\\^~<>|#$%&_{}])", escape_controls(name))
    return "".join(f"{{{_LATEX[run]}}}" if run in _LATEX else f"\\text{{{run}}}" for run in runs if run)
