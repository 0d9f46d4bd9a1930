"""Expressions of a spec, with no more brackets than they need."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .remarks import Refusal

# How tightly a text holds together.
LOGIC, COMPARISON, SUM, PRODUCT, POWER, ATOM = range(6)
# Of one expression in a spec.
MAX_LENGTH = 200_000


@dataclass(frozen=True)
class Text:
    text: str
    binding: int = ATOM
    value: float | None = None  # if it is just a finite number

    def __post_init__(self) -> None:
        if len(self.text) > MAX_LENGTH:
            raise Refusal("written out, this formula is too long for a spec.")

    def within(self, least: int) -> str:
        return self.text if self.binding >= least else f"({self.text})"

    def as_json(self) -> str | float:
        if self.value is None:
            return self.text
        return int(self.text) if self.text.lstrip("-").isdigit() else self.value


def number(value: float) -> Text:
    if math.isnan(value):
        return Text("0/0", PRODUCT)
    if math.isinf(value):
        return Text("1/0" if value > 0 else "-1/0", PRODUCT)
    text = repr(float(value)).removesuffix(".0")
    return Text(text, PRODUCT if text.startswith("-") else ATOM, value)


def negative(term: Text) -> Text:
    if term.value is not None:
        return number(0 - term.value)
    return Text("-" + term.within(PRODUCT + term.text.startswith("-")), PRODUCT)


def total(terms: Sequence[Text]) -> Text:
    terms = [term for term in terms if term.value != 0]
    if len(terms) < 2:
        return terms[0] if terms else number(0)
    parts = [terms[0].within(SUM)]
    for term in terms[1:]:
        text = term.within(PRODUCT)
        parts.append(f"- {text[1:]}" if text.startswith("-") else f"+ {text}")
    return Text(" ".join(parts), SUM)


def difference(left: Text, right: Text) -> Text:
    return total([left, negative(right)])


def product(factors: Sequence[Text]) -> Text:
    factors = [factor for factor in factors if factor.value != 1]
    if len(factors) < 2:
        return factors[0] if factors else number(1)
    if factors[0].value == -1:
        return negative(product(factors[1:]))
    rest = (factor.within(POWER) for factor in factors[1:])
    return Text("*".join([factors[0].within(PRODUCT), *rest]), PRODUCT)


def quotient(above: Text, below: Text) -> Text:
    return Text(f"{above.within(PRODUCT)}/{below.within(POWER)}", PRODUCT)


def power(base: Text, exponent: Text) -> Text:
    return Text(f"{base.within(ATOM)}^{exponent.within(ATOM)}", POWER)


def comparison(left: Text, symbol: str, right: Text) -> Text:
    return Text(f"{left.within(SUM)} {symbol} {right.within(SUM)}", COMPARISON)


def truth(term: Text) -> Text:
    return term if term.binding <= COMPARISON else comparison(term, "!=", number(0))


def joined(word: str, conditions: Sequence[Text]) -> Text:
    """`word` is "and" or "or"."""
    if len(conditions) < 2:
        return truth(conditions[0]) if conditions else number(word == "and")
    parts = (truth(each).within(COMPARISON) for each in conditions)
    return Text(f" {word} ".join(parts), LOGIC)


def denial(condition: Text) -> Text:
    return Text(f"not ({truth(condition).text})", LOGIC)


def call(function: str, *arguments: Text) -> Text:
    return Text(f"{function}({', '.join(each.text for each in arguments)})")
