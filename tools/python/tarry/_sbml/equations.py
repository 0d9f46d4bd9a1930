"""The model's part of the spec, and its history."""

from collections import defaultdict

import libsbml

from . import text
from .formulas import (
    HISTORY,
    START,
    Formulas,
    given_stoichiometry,
    given_value,
    local_parameters,
)
from .remarks import Element, Refusal, Remarks
from .text import Text, number

SECTIONS = ("parameters", "define", "equations", "algebraic", "outputs")


class Equations:
    def __init__(self, formulas: Formulas, remarks: Remarks) -> None:
        self._formulas = formulas
        self._symbols = symbols = formulas.symbols
        self._remarks = remarks
        self.sections: dict[str, dict[str, Text]] = defaultdict(dict)
        self.origins: dict[str, Element] = {}
        for function in symbols.functions.values():
            with remarks.about(function):
                if formulas.is_plain(function):
                    self._put("define", *formulas.function(function), function)
        for name, element in symbols.quantities.items():
            source = symbols.assigned.get(name) or symbols.rates.get(name) or element
            with remarks.about(source):
                self._add_quantity(name, source)
            with remarks.about(symbols.initial.get(name, element)):
                self._add_start(name, symbols.initial.get(name, element))
        for reaction in symbols.reactions.values():
            with remarks.about(reaction):
                self._add_reaction(reaction)
        self._add_constraints()
        if not self.sections["equations"]:
            # A spec needs a variable.
            clock = formulas.invented("time")
            self._put("equations", clock, number(1), symbols.model)
            self._put("history", clock, Text("t"), symbols.model)

    def _put(self, section: str, key: str, value: Text, origin: Element) -> None:
        self.sections[section][key] = value
        self.origins.setdefault(key, origin)

    def _put_constant(self, key: str, value: Text, origin: Element) -> None:
        self._put("define" if value.value is None else "parameters", key, value, origin)

    def _add_quantity(self, name: str, source: Element) -> None:
        formulas, symbols = self._formulas, self._symbols
        key, state = formulas.spelt(name), formulas.state_of(name)
        if key != name:
            self._remarks.warn(source, f"the spec calls this {key}.")
        if name in symbols.assigned:
            self._put("outputs", key, formulas.of(source.getMath()), source)
        elif name in symbols.rates:
            self._refuse_sudden_dilution(name)
            self._put("equations", key, formulas.of(source.getMath()), source)
        elif symbols.is_integrated(name):
            self._put("equations", state, self._turnover(name), source)
        if symbols.is_diluted(name):
            size = formulas.value(source.getCompartment())
            self._put("outputs", key, text.quotient(Text(state), size), source)

    def _refuse_sudden_dilution(self, name: str) -> None:
        symbols = self._symbols
        if symbols.is_concentration(name) and symbols.changes_with(
            symbols.species[name].getCompartment(), symbols.jumping
        ):
            raise Refusal("an event changes the compartment of this concentration.")

    def _add_start(self, name: str, source: Element) -> None:
        formulas, symbols = self._formulas, self._symbols
        if name in symbols.assigned or name in symbols.algebraic:
            return
        is_diluted = symbols.is_diluted(name)
        history_of = formulas.amount_history_of if is_diluted else formulas.history_of
        state = formulas.state_of(name)
        if symbols.is_integrated(name):
            self._put("history", state, history_of(name, HISTORY), source)
        else:
            self._put_constant(state, history_of(name, START), source)

    def _turnover(self, name: str) -> Text:
        """The rate that reactions give it, which is 0 for what only events change."""
        formulas, symbols = self._formulas, self._symbols
        if name not in symbols.parts:
            return number(0)
        terms = []
        for reaction, reference, sign in symbols.parts[name]:
            flux = formulas.value(reaction.getId())
            terms.append(text.product([number(sign), self._count_of(reference), flux]))
        rate = text.total(terms)
        species = symbols.species[name]
        factor = species.getConversionFactor() or symbols.model.getConversionFactor()
        if factor:
            rate = text.product([formulas.value(factor), rate])
        if symbols.is_concentration(name) and not symbols.is_diluted(name):
            rate = text.quotient(rate, formulas.value(species.getCompartment()))
        return rate

    def _count_of(self, reference: Element) -> Text:
        if reference.isSetId():
            return self._formulas.value(reference.getId())
        if reference.isSetStoichiometryMath():
            return self._formulas.of(reference.getStoichiometryMath().getMath())
        return given_stoichiometry(reference)

    def _add_reaction(self, reaction: Element) -> None:
        formulas, name = self._formulas, reaction.getId()
        for local in local_parameters(reaction):
            key = formulas.invented(name, local.getId())
            self._put_constant(key, given_value(local), local)
        self._put("define", formulas.spelt(name), formulas.law_of(reaction), reaction)

    def _add_constraints(self) -> None:
        """0 = F becomes y = y + F. All are solved together, so any y serves for any F."""
        formulas, symbols = self._formulas, self._symbols
        for name, rule in zip(symbols.algebraic, symbols.constraints, strict=True):
            with self._remarks.about(rule):
                key = formulas.spelt(name)
                zero = formulas.of(rule.getMath()).within(text.ATOM)
                self._put("algebraic", key, Text(f"{key} + {zero}"), rule)
                self._put("history", key, self._first_guess(name), rule)

    def _first_guess(self, name: str) -> Text:
        try:
            source = self._symbols.initial.get(name)
            if source:
                return self._formulas.of(source.getMath(), START)
            return self._formulas.given(name)
        except Refusal:
            return number(1)

    def refuse_unknown_pasts(self) -> None:
        """Call this last. Rates and algebraic unknowns have no history in a spec."""
        met = self._formulas.kinds_met
        if libsbml.AST_FUNCTION_DELAY not in met:
            return
        for rule in self._symbols.constraints:
            self._remarks.refuse(rule, "this is not converted in a model with delays.")
        if libsbml.AST_FUNCTION_RATE_OF in met:
            self._remarks.refuse(
                self._symbols.model, "rateOf is not converted in a model with delays."
            )
