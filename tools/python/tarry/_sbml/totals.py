"""The totals that a model's reactions conserve."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from math import fsum, lcm, prod

from . import text
from .formulas import START, Formulas, given_stoichiometry
from .symbols import Symbols
from .text import Text, number

Vector = dict[str, Fraction]


def _stoichiometry(symbols: Symbols, name: str) -> Vector | None:
    """By reaction. None unless the species changes by fixed counts alone."""
    if name in symbols.jumping or symbols.species[name].isSetConversionFactor():
        return None
    counts: Vector = defaultdict(Fraction)
    for reaction, reference, sign in symbols.parts[name]:
        # One with an id becomes a parameter, which may be changed.
        if reference.isSetId() or reference.isSetStoichiometryMath():
            return None
        count = given_stoichiometry(reference)
        if count.value is None:
            return None
        counts[reaction.getId()] += sign * Fraction(count.text)
    return {reaction: count for reaction, count in counts.items() if count}


def _less(vector: Vector, factor: Fraction, other: Vector) -> Vector:
    result = vector | {k: vector.get(k, 0) - factor * other[k] for k in other}
    return {key: value for key, value in result.items() if value}


def laws_of(symbols: Symbols) -> Iterator[Vector]:
    """A basis of the left null space, by exact elimination.

    Each has a species that the others lack, as a spec's "conserve" requires.
    """
    pivots: list[tuple[str, Vector, Vector]] = []
    for name in filter(symbols.parts.__contains__, symbols.species):
        row = _stoichiometry(symbols, name)
        if row is None:
            continue
        weights = {name: Fraction(1)}
        for reaction, pivot_row, pivot_weights in pivots:
            if reaction in row:
                factor = row[reaction] / pivot_row[reaction]
                row = _less(row, factor, pivot_row)
                weights = _less(weights, factor, pivot_weights)
        if row:
            pivots.append((next(iter(row)), row, weights))
        else:
            scale = lcm(*(weight.denominator for weight in weights.values()))
            yield {k: scale * weights[k] for k in symbols.species if k in weights}


def _multiplied(factors: list[Text]) -> Text:
    values = [factor.value for factor in factors if factor.value is not None]
    is_known = len(values) == len(factors) or 0 in values
    return number(prod(values)) if is_known else text.product(factors)


def totals_of(formulas: Formulas) -> dict[str, Text]:
    """Each conserved quantity, with its value at the start."""
    symbols = formulas.symbols
    totals = {}
    for law in laws_of(symbols):
        sizes = {
            name: formulas.value(symbols.species[name].getCompartment())
            if symbols.is_concentration(name) and not symbols.is_diluted(name)
            else number(1)
            for name in law
        }
        is_one_size = len(set(sizes.values())) == 1
        terms, starts = [], []
        for name, weight in law.items():
            factors = [number(float(weight)), *([] if is_one_size else [sizes[name]])]
            is_diluted = symbols.is_diluted(name)
            start = formulas.amount_history_of if is_diluted else formulas.history_of
            terms.append(text.product([*factors, Text(formulas.state_of(name))]))
            starts.append(_multiplied([*factors, start(name, START)]))
        known = fsum(start.value for start in starts if start.value is not None)
        others = [start for start in starts if start.value is None]
        totals[text.total(terms).text] = text.total([number(known), *others])
    return totals
