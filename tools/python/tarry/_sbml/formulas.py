"""A model's formulas in the notation of a spec."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import libsbml

from . import text
from .mathml import Operators, children
from .remarks import Element, Node, Refusal, Remarks
from .symbols import Symbols, nodes_in
from .text import Text, number

NOW = Text("t")
ALWAYS_RESERVED = frozenset({"t", "and", "or", "not"})
TIMED = (
    libsbml.AST_NAME_TIME,
    libsbml.AST_FUNCTION_DELAY,
    libsbml.AST_FUNCTION_RATE_OF,
)


@dataclass(frozen=True)
class Scope:
    time: Text = NOW
    # Up to the start, where variables stand for their initial assignments.
    is_history: bool = False
    # Local parameters and arguments, each at any time.
    bound: Mapping[str, Callable[[Text], Text]] = field(default_factory=dict)

    def outermost(self) -> Scope:
        return Scope(self.time, self.is_history)


PRESENT = Scope()
HISTORY = Scope(is_history=True)
START = Scope(number(0), is_history=True)


def local_parameters(reaction: Element) -> list[Element]:
    law = reaction.getKineticLaw()
    return [law.getParameter(k) for k in range(law.getNumParameters())]


def always(value: Text) -> Callable[[Text], Text]:
    return lambda _: value


class Formulas:
    def __init__(self, symbols: Symbols, reserved: frozenset[str], remarks: Remarks):
        self.symbols = symbols
        self.operators = Operators()
        self.kinds_met: set[int] = set()
        self._reserved = reserved | ALWAYS_RESERVED
        self._remarks = remarks
        self.ids = {*symbols.quantities, *symbols.reactions, *symbols.functions}
        self._own = frozenset(self.ids)
        self._invented: dict[tuple[str, ...], str] = {}

    def invented(self, *parts: str) -> str:
        """A name that the model does not have, and the same one each time."""
        if parts not in self._invented:
            name = "_".join(parts)
            while name in self.ids or name in self._reserved:
                name += "_"
            self.ids.add(name)
            self._invented[parts] = name
        return self._invented[parts]

    def spelt(self, name: str) -> str:
        return self.invented(name) if name in self._reserved else name

    def state_of(self, name: str) -> str:
        """The spec's variable for a symbol."""
        if self.symbols.is_diluted(name):
            return self.invented(name, "amount")
        return self.spelt(name)

    def of(self, node: Node, scope: Scope = PRESENT) -> Text:
        kind = node.getType()
        self.kinds_met.add(kind)
        if kind == libsbml.AST_NAME:
            return self.value(node.getName(), scope)
        if kind == libsbml.AST_NAME_TIME:
            return scope.time
        if kind == libsbml.AST_FUNCTION:
            return self._called(node, scope)
        if kind == libsbml.AST_FUNCTION_RATE_OF:
            return self._rate_of(node, scope)
        operands = children(node)
        if kind == libsbml.AST_FUNCTION_DELAY and len(operands) == 2:
            then = text.difference(scope.time, self.of(operands[1], scope))
            return self.of(operands[0], replace(scope, time=then))
        return self.operators.constant(node) or self.operators.applied(
            node, [self.of(each, scope) for each in operands]
        )

    def value(self, name: str, scope: Scope = PRESENT) -> Text:
        if name in scope.bound:
            return scope.bound[name](scope.time)
        if name not in self._own or name in self.symbols.functions:
            raise Refusal(f'the model has no quantity "{name}".')
        ours = self.spelt(name)
        if self.symbols.is_constant(name):
            return Text(ours)
        if scope.is_history:
            return self.history_of(name, scope.outermost())
        return Text(ours) if scope.time == NOW else text.call(ours, scope.time)

    def history_of(self, name: str, scope: Scope) -> Text:
        """SBML's rules and initial assignments hold at all times up to the start."""
        if name in self.symbols.algebraic:
            raise Refusal(
                f"this needs {name} at the start, which is not yet solved for."
            )
        if name in self.symbols.reactions:
            return self.law_of(self.symbols.reactions[name], scope)
        source = self.symbols.assigned.get(name) or self.symbols.initial.get(name)
        return self.of(source.getMath(), scope) if source else self.given(name)

    def amount_history_of(self, name: str, scope: Scope) -> Text:
        species = self.symbols.species[name]
        if name not in self.symbols.initial and species.isSetInitialAmount():
            return number(species.getInitialAmount())
        when = scope if name in self.symbols.initial else START
        size = self.value(species.getCompartment(), when)
        return text.product([self.history_of(name, when), size])

    def given(self, name: str) -> Text:
        """The value in the element's own attributes."""
        element = self.symbols.quantities[name]
        kind = element.getTypeCode()
        if kind == libsbml.SBML_SPECIES:
            return self._given_species(element)
        if kind == libsbml.SBML_SPECIES_REFERENCE:
            return given_stoichiometry(element)
        if kind != libsbml.SBML_COMPARTMENT:
            return given_value(element)
        if element.isSetSize():
            return number(element.getSize())
        if element.getLevel() > 1 and element.getSpatialDimensionsAsDouble() != 0:
            self._remarks.warn(element, "it has no size, which is taken to be 1.")
        return number(1)

    def _given_species(self, species: Element) -> Text:
        size = partial(self.value, species.getCompartment(), START)
        is_concentration = self.symbols.is_concentration(species.getId())
        if species.isSetInitialAmount():
            amount = number(species.getInitialAmount())
            is_divided = is_concentration and amount.value != 0
            return text.quotient(amount, size()) if is_divided else amount
        if species.isSetInitialConcentration():
            level = number(species.getInitialConcentration())
            return level if is_concentration else text.product([level, size()])
        raise Refusal(f"{species.getId()} has no initial value.")

    def law_of(self, reaction: Element, scope: Scope = PRESENT) -> Text:
        bound = {
            each.getId(): always(Text(self.invented(reaction.getId(), each.getId())))
            for each in local_parameters(reaction)
        }
        return self.of(reaction.getKineticLaw().getMath(), replace(scope, bound=bound))

    def is_plain(self, function: Element) -> bool:
        """Whether it depends on its arguments alone, and so can stay a function."""
        if not function.isSetBody() or function.getNumArguments() == 0:
            return False
        for node in nodes_in(function.getBody()):
            is_call = node.getType() == libsbml.AST_FUNCTION
            inner = self.symbols.functions.get(node.getName()) if is_call else None
            if node.getType() in TIMED or (inner and not self.is_plain(inner)):
                return False
        return True

    def function(self, function: Element) -> tuple[str, Text]:
        """The key and the body of a plain one."""
        names = {name: Text(self.spelt(name)) for name in arguments_of(function)}
        scope = Scope(bound={name: always(ours) for name, ours in names.items()})
        key = text.call(self.spelt(function.getId()), *names.values())
        return key.text, self.of(function.getBody(), scope)

    def _called(self, node: Node, scope: Scope) -> Text:
        function = self.symbols.functions.get(node.getName())
        if function is None or not function.isSetBody():
            raise Refusal(f'the function "{node.getName()}" is not defined.')
        operands = children(node)
        if len(operands) != function.getNumArguments():
            raise Refusal(f"{node.getName()} has the wrong number of arguments.")
        if self.is_plain(function):
            arguments = (self.of(each, scope) for each in operands)
            return text.call(self.spelt(node.getName()), *arguments)

        def operand_at(operand: Node, time: Text) -> Text:
            return self.of(operand, replace(scope, time=time))

        pairs = zip(arguments_of(function), operands, strict=True)
        bound = {name: partial(operand_at, operand) for name, operand in pairs}
        return self.of(function.getBody(), replace(scope, bound=bound))

    def _rate_of(self, node: Node, scope: Scope) -> Text:
        if node.getNumChildren() != 1:
            raise Refusal("rateOf takes one argument.")
        if scope.is_history:
            raise Refusal("rateOf is not converted where it decides the start.")
        return Text(self.of(node.getChild(0), scope).within(text.ATOM) + "'")


def arguments_of(function: Element) -> list[str]:
    count = function.getNumArguments()
    return [function.getArgument(k).getName() for k in range(count)]


def given_value(parameter: Element) -> Text:
    if not parameter.isSetValue():
        raise Refusal(f"{parameter.getId()} has no value.")
    return number(parameter.getValue())


def given_stoichiometry(reference: Element) -> Text:
    if reference.getLevel() > 2 and not reference.isSetStoichiometry():
        raise Refusal(f"{reference.getSpecies()} has no stoichiometry in a reaction.")
    return number(reference.getStoichiometry() / reference.getDenominator())
