"""Events as jumps. One whose meaning a jump could miss is refused."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise, permutations
from typing import Any

import libsbml

from . import text
from .formulas import NOW, PRESENT, START, Formulas, Scope
from .mathml import RELATIONS, children
from .remarks import Element, Node, Refusal, Remarks, described
from .symbols import active_events, nodes_in, with_math
from .text import Text, number

# A jump comes just after its condition passes 0. With this lead, an output at the very
# time of "time >= 5" has the new values.
EARLY = Text("(1 + 1e-14)*t", text.PRODUCT)
JUST_AFTER_START = number(1e-14)
STEPPED = (
    libsbml.AST_FUNCTION_FLOOR,
    libsbml.AST_FUNCTION_CEILING,
    libsbml.AST_FUNCTION_PIECEWISE,
    libsbml.AST_FUNCTION_QUOTIENT,
)

Occasion = dict[str, Any]


@dataclass
class Timing:
    """Of a trigger that compares the time with a constant."""

    at: Text
    is_strict: bool


@dataclass
class Event:
    element: Element
    jumps: list[dict[str, Any]]
    times: list[float]  # of its jump and its trigger, if they are fixed
    watches: set[str]
    reads: set[str]
    sets: set[str]


class Events:
    def __init__(
        self, formulas: Formulas, constant: Callable[[Text], float], remarks: Remarks
    ) -> None:
        self._formulas = formulas
        self._symbols = formulas.symbols
        self._constant = constant
        events = []
        for element in active_events(self._symbols.model):
            if with_math(element.getListOfEventAssignments()):
                with remarks.about(element):
                    events.append(self._converted(element))
        for first, second in permutations(events, 2):
            with remarks.about(first.element):
                refuse_interplay(first, second)
        self.jumps = [jump for event in events for jump in event.jumps]
        self.latest = max((t for event in events for t in event.times), default=0)

    def _converted(self, event: Element) -> Event:
        symbols = self._symbols
        trigger = event.getTrigger().getMath()
        changes = with_math(event.getListOfEventAssignments())
        sets = {change.getVariable() for change in changes}
        delay = self._delay_of(event)
        scope = earlier_by(delay) if event.getUseValuesFromTriggerTime() else PRESENT
        values = dict(self._assignment(change, scope, sets) for change in changes)
        if timing := self._timing(trigger):
            occasions, time = self._timed(event, timing, delay)
        else:
            occasions, time = self._triggered(event, delay), None
        reads = set().union(*(symbols.read_by(each.getMath()) for each in changes))
        reads |= {
            symbols.species[name].getCompartment()
            for name in sets
            if symbols.is_diluted(name)
        }
        jumps = [occasion | {"set": values} for occasion in occasions]
        times = [] if time is None else [time, time - self._constant(delay)]
        return Event(event, jumps, times, symbols.read_by(trigger), reads, sets)

    def _assignment(
        self, change: Element, scope: Scope, sets: set[str]
    ) -> tuple[str, str | float]:
        formulas, symbols, name = self._formulas, self._symbols, change.getVariable()
        value = formulas.of(change.getMath(), scope)
        if symbols.is_diluted(name):
            compartment = symbols.species[name].getCompartment()
            if symbols.changes_with(compartment, sets):
                raise Refusal(f"it changes both {name} and the size of {compartment}.")
            value = text.product([value, formulas.value(compartment)])
        return formulas.state_of(name), value.as_json()

    def _is_constant(self, math: Node) -> bool:
        return self._formulas.of(math) == self._formulas.of(math, Scope(number(-1)))

    def _timing(self, trigger: Node) -> Timing | None:
        symbol, sides = RELATIONS.get(trigger.getType(), "="), children(trigger)
        if symbol[0] not in "<>" or len(sides) != 2:
            return None
        later, earlier = sides if symbol[0] == ">" else reversed(sides)
        if later.getType() != libsbml.AST_NAME_TIME or not self._is_constant(earlier):
            return None
        return Timing(self._formulas.of(earlier), len(symbol) == 1)

    def _timed(
        self, event: Element, timing: Timing, delay: Text
    ) -> tuple[list[Occasion], float | None]:
        at, is_strict = timing.at, timing.is_strict
        time = self._constant(at)
        if not math.isfinite(time):
            raise Refusal(f"its time is {time}.")
        if time < 0 or (time == 0 and not is_strict):
            if not fires_at_start(event):
                return [], None
            at, is_strict = number(0), False
        at = text.total([at, delay])
        return [self._at(at, is_strict)], self._constant(at)

    def _at(self, time: Text, is_strict: bool) -> Occasion:
        """Unlike "at", "when" allows a run that ends before that time."""
        if self._constant(time) == 0:
            if not is_strict:
                return {"at": 0}
            time = text.total([time, JUST_AFTER_START])
        return rising(text.difference(NOW if is_strict else EARLY, time))

    def _delay_of(self, event: Element) -> Text:
        if not event.isSetDelay() or not event.getDelay().isSetMath():
            return number(0)
        if not self._is_constant(event.getDelay().getMath()):
            raise Refusal("its delay is not constant.")
        delay = self._formulas.of(event.getDelay().getMath())
        value = self._constant(delay)
        if not 0 <= value < math.inf:
            raise Refusal(f"its delay is {value}.")
        if value == 0:
            return number(0)
        self._formulas.kinds_met.add(libsbml.AST_FUNCTION_DELAY)
        self._formulas.operators.used.add("max")
        return delay

    def _triggered(self, event: Element, delay: Text) -> list[Occasion]:
        trigger = event.getTrigger().getMath()
        if delay.value != 0 and not event.getTrigger().getPersistent():
            raise Refusal("its trigger can call it off during its delay.")
        holds = self._constant(self._formulas.of(trigger, START)) != 0
        opening = [self._at(delay, False)] if holds and fires_at_start(event) else []
        if self._is_constant(trigger):
            return opening
        if self._constant(self._margin(trigger, START)) == 0:
            raise Refusal("its trigger is exactly at its threshold at the start.")
        return [*opening, rising(self._margin(trigger, earlier_by(delay)))]

    def _margin(self, condition: Node, scope: Scope) -> Text:
        """Positive where the condition holds, and negative where it does not."""
        kind, operands = condition.getType(), children(condition)
        formulas, operators = self._formulas, self._formulas.operators
        symbol = RELATIONS.get(kind, "")
        if symbol.startswith(("<", ">")) and len(operands) > 1:
            sides = [formulas.of(each, scope) for each in operands]
            falling = sides if symbol[0] == ">" else sides[::-1]
            self._refuse_steps(condition)
            return operators.fold(
                "min", [text.difference(*p) for p in pairwise(falling)]
            )
        if kind in (libsbml.AST_LOGICAL_AND, libsbml.AST_LOGICAL_OR) and operands:
            margins = [self._margin(each, scope) for each in operands]
            is_and = kind == libsbml.AST_LOGICAL_AND
            return operators.fold("min" if is_and else "max", margins)
        if kind == libsbml.AST_LOGICAL_NOT and len(operands) == 1:
            return text.negative(self._margin(operands[0], scope))
        raise Refusal(
            "its trigger must be made of <, <=, > and >=, with and, or and not."
        )

    def _refuse_steps(self, relation: Node) -> None:
        """A side that moves in steps can rest on the threshold, and never pass it."""
        symbols = self._symbols
        rules = [symbols.assigned.get(name) for name in symbols.read_by(relation)]
        pending = [*children(relation), *(rule.getMath() for rule in rules if rule)]
        seen: set[str] = set()
        while pending:
            for node in nodes_in(pending.pop()):
                if node.isBoolean() or node.getType() in STEPPED:
                    raise Refusal("its trigger compares something that moves in steps.")
                is_call = node.getType() == libsbml.AST_FUNCTION
                if is_call and node.getName() not in seen:
                    seen.add(node.getName())
                    pending.append(symbols.functions[node.getName()].getBody())


def rising(margin: Text) -> Occasion:
    return {"when": margin.text, "direction": 1}


def earlier_by(delay: Text) -> Scope:
    """Nothing triggers an event before the start."""
    if delay.value == 0:
        return PRESENT
    return Scope(text.call("max", text.difference(NOW, delay), number(0)))


def fires_at_start(event: Element) -> bool:
    """Whether it does if its trigger holds there."""
    return bool(event.getLevel() > 2 and not event.getTrigger().getInitialValue())


def refuse_interplay(first: Event, second: Event) -> None:
    other = f"{described(second.element)} on line {second.element.getLine()}"
    if shared := first.sets & second.watches:
        raise Refusal(
            f"it sets {min(shared)}, and so may trigger {other}. "
            "In Tarry one jump never triggers another."
        )
    if first.times and second.times:
        may_coincide = any(math.isclose(first.times[0], t) for t in second.times)
    else:
        may_coincide = bool(first.jumps and second.jumps)
    shared = first.sets & (second.reads | second.sets)
    if may_coincide and shared:
        raise Refusal(
            f"it may coincide with {other}, and their order would matter to {min(shared)}."
        )
