"""What decides the value of each of a model's symbols."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import libsbml

from .mathml import children
from .remarks import Element, Node, Remarks


def nodes_in(math: Node) -> Iterator[Node]:
    pending = [math]
    while pending:
        node = pending.pop()
        yield node
        pending += children(node)


def names_in(math: Node) -> set[str]:
    return {n.getName() for n in nodes_in(math) if n.getType() == libsbml.AST_NAME}


def with_math(elements: Iterable[Element]) -> list[Element]:
    """In SBML a rule or an assignment without a formula has no effect."""
    return [element for element in elements if element.isSetMath()]


def with_math_by_name(elements: dict[str, Element]) -> dict[str, Node]:
    return {name: each.getMath() for name, each in elements.items() if each.isSetMath()}


def has(math: Node, kind: int) -> bool:
    return any(node.getType() == kind for node in nodes_in(math))


def active_events(model: Element) -> list[Element]:
    return [
        event
        for event in model.getListOfEvents()
        if event.isSetTrigger() and event.getTrigger().isSetMath()
    ]


class Symbols:
    def __init__(self, model: Element, remarks: Remarks) -> None:
        self.model = model
        self._remarks = remarks
        self.functions = self._by_id(model.getListOfFunctionDefinitions())
        self.reactions = self._by_id(model.getListOfReactions())
        self.species = self._by_id(model.getListOfSpecies())
        # Each species' reactions, with its reference there and the sign of that.
        self.parts: dict[str, list[tuple[Element, Element, int]]] = defaultdict(list)
        references = self._find_parts()
        self.quantities = self._by_id(
            [
                *self.species.values(),
                *model.getListOfCompartments(),
                *model.getListOfParameters(),
                *references,
            ]
        )
        rules = with_math(model.getListOfRules())
        self.assigned = self._by_target(r for r in rules if r.isAssignment())
        self.assigned |= {
            each.getId(): each.getStoichiometryMath()
            for each in references
            if each.isSetStoichiometryMath()
        }
        self.rates = self._by_target(rule for rule in rules if rule.isRate())
        self.initial = self._by_target(with_math(model.getListOfInitialAssignments()))
        self.jumping: set[str] = set()
        for event in active_events(model):
            changes = self._by_target(with_math(event.getListOfEventAssignments()))
            self.jumping.update(changes)
        self.constraints = [rule for rule in rules if rule.isAlgebraic()]
        self.algebraic = self._find_algebraic()
        self._with_past = self._find_pasts()
        self._refuse_rivals()

    def _by_id(self, elements: Iterable[Element]) -> dict[str, Element]:
        found: dict[str, Element] = {}
        for element in elements:
            if found.setdefault(element.getId(), element) is not element:
                self._remarks.refuse(element, "this id is given twice.")
        return found

    def _by_target(self, elements: Iterable[Element]) -> dict[str, Element]:
        found = self._by_id(elements)
        for name in found.keys() - self.quantities.keys():
            self._remarks.refuse(found[name], "the model has no such quantity.")
        return found

    def _find_parts(self) -> list[Element]:
        """Returns the references that have ids."""
        named = []
        for reaction in self.reactions.values():
            sides = (reaction.getListOfReactants(), reaction.getListOfProducts())
            for sign, side in zip((-1, 1), sides, strict=True):
                for reference in side:
                    name = reference.getSpecies()
                    if name not in self.species:
                        self._remarks.refuse(reaction, f'there is no species "{name}".')
                    elif not self.species[name].getBoundaryCondition():
                        self.parts[name].append((reaction, reference, sign))
                    named += [reference] if reference.isSetId() else []
        return named

    def _find_algebraic(self) -> list[str]:
        read = set().union(*(names_in(rule.getMath()) for rule in self.constraints))
        decided = {*self.assigned, *self.rates, *self.parts, *self.jumping}
        free = [
            name
            for name, element in self.quantities.items()
            if name in read - decided
            and not (element.getLevel() > 1 and element.getConstant())
        ]
        if len(free) != len(self.constraints):
            self._remarks.refuse(
                self.constraints[0],
                f"the {len(self.constraints)} algebraic rules must have as many "
                f"unknowns, and have {len(free)}: {', '.join(free)}.",
            )
        return free

    def _find_pasts(self) -> set[str]:
        """The symbols whose initial assignments change before the start, if a delay could see that."""
        elements = self.model.getListOfAllElements()
        formulas = [each.getMath() for each in elements if hasattr(each, "getMath")]
        if not any(has(math, libsbml.AST_FUNCTION_DELAY) for math in formulas if math):
            return set()
        laws = {name: each.getKineticLaw() for name, each in self.reactions.items()}
        sources = with_math_by_name(
            self.functions | laws | self.assigned | self.initial
        )
        found = {k for k, math in sources.items() if has(math, libsbml.AST_NAME_TIME)}
        reads = {k: {n.getName() for n in nodes_in(sources[k])} for k in sources}
        while more := {k for k in reads.keys() - found if reads[k] & found}:
            found |= more
        return found & self.initial.keys() - set(self.algebraic)

    def _refuse_rivals(self) -> None:
        for name in self.assigned.keys() & {*self.rates, *self.jumping, *self.initial}:
            self._remarks.refuse(self.assigned[name], "something else sets this too.")
        for name, rule in (self.assigned | self.rates).items():
            if name in self.parts:
                self._remarks.refuse(rule, "reactions change this species too.")
        for name, species in self.species.items():
            if species.getCompartment() not in self.quantities:
                self._remarks.refuse(species, "its compartment is not in the model.")
            if species.getConstant() and name in self.parts:
                self._remarks.refuse(
                    species, "it is constant, yet reactions change it."
                )

    def is_concentration(self, name: str) -> bool:
        species = self.species.get(name)
        if species is None or species.getHasOnlySubstanceUnits():
            return False
        compartment = self.quantities[species.getCompartment()]
        return bool(compartment.getSpatialDimensionsAsDouble() != 0)

    def is_diluted(self, name: str) -> bool:
        """Whether it is a concentration that follows from an amount and a changing size."""
        return (
            self.is_concentration(name)
            and not self.is_constant(self.species[name].getCompartment())
            and name not in self.assigned
            and name not in self.rates
            and name not in self.algebraic
        )

    def is_integrated(self, name: str) -> bool:
        """Whether it, or its amount, has a differential equation."""
        causes = (self.rates, self.parts, self.jumping, self._with_past)
        return any(name in each for each in causes)

    def is_constant(self, name: str) -> bool:
        return not (
            self.is_integrated(name)
            or name in self.assigned
            or name in self.algebraic
            or name in self.reactions
            or self.is_diluted(name)
        )

    def read_by(self, math: Node) -> set[str]:
        """The symbols on which a formula depends, however indirectly."""
        found: set[str] = set()
        pending = self._named_by(math)
        while pending:
            name = pending.pop()
            found.add(name)
            pending |= self._sources_of(name) - found
        return found

    def _named_by(self, math: Node) -> set[str]:
        has_rate = has(math, libsbml.AST_FUNCTION_RATE_OF)
        return set(self.quantities) if has_rate else names_in(math)

    def _sources_of(self, name: str) -> set[str]:
        if name in self.assigned:
            return self._named_by(self.assigned[name].getMath())
        if name in self.reactions:
            return self._named_by(self.reactions[name].getKineticLaw().getMath())
        if name in self.algebraic:
            return set().union(*(self._named_by(r.getMath()) for r in self.constraints))
        if self.is_diluted(name):
            return {self.species[name].getCompartment()}
        return set()

    def changes_with(self, name: str, others: set[str]) -> bool:
        """Whether setting the others would change this one at once."""
        rule = self.assigned.get(name)
        if name in self.algebraic:
            return bool(others)
        return name in others or bool(rule and self.read_by(rule.getMath()) & others)
