"""MathML's numbers and operators, which are the same in every model."""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise

import libsbml

from . import text
from .remarks import Node, Refusal
from .text import Text, number, quotient

AVOGADRO = 6.02214179e23  # as SBML Level 3 fixes it
ONE = number(1)

RELATIONS = {
    libsbml.AST_RELATIONAL_EQ: "==",
    libsbml.AST_RELATIONAL_NEQ: "!=",
    libsbml.AST_RELATIONAL_LT: "<",
    libsbml.AST_RELATIONAL_LEQ: "<=",
    libsbml.AST_RELATIONAL_GT: ">",
    libsbml.AST_RELATIONAL_GEQ: ">=",
}
ALIKE = ["abs", "exp", "ln", "floor", "sin", "cos", "tan", "sec", "csc", "cot"]
ALIKE += ["sinh", "cosh", "tanh", "sech", "coth"]
OF_ARGUMENT = {name: name for name in ALIKE} | {"ceiling": "ceil"}
OF_ARGUMENT |= {f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan")}
OF_ARGUMENT |= {f"arc{name}": f"a{name}" for name in ("sinh", "cosh", "tanh")}
OF_RECIPROCAL = {"arcsec": "acos", "arccsc": "asin", "arccot": "atan"}
OF_RECIPROCAL |= {f"{name}h": f"{ours}h" for name, ours in OF_RECIPROCAL.items()}
OTHERS = ["csch", "factorial", "log", "root", "power", "quotient", "rem"]
OTHERS += ["max", "min", "piecewise"]

NAMES = {
    getattr(libsbml, f"AST_FUNCTION_{name.upper()}"): name
    for name in [*OF_ARGUMENT, *OF_RECIPROCAL, *OTHERS]
}
NAMES |= {
    getattr(libsbml, f"AST_LOGICAL_{name.upper()}"): name
    for name in ("and", "or", "xor", "not", "implies")
}
NAMES |= {
    getattr(libsbml, f"AST_{name.upper()}"): name
    for name in ("plus", "minus", "times", "divide", "power")
}


def children(node: Node) -> list[Node]:
    return [node.getChild(k) for k in range(node.getNumChildren())]


class Operators:
    def __init__(self) -> None:
        # The built-in names that have been written, which the model's must not hide.
        self.used: set[str] = set()

    def call(self, function: str, *arguments: Text) -> Text:
        self.used.add(function)
        return text.call(function, *arguments)

    def fold(self, function: str, arguments: Sequence[Text]) -> Text:
        return reduce(lambda a, b: self.call(function, a, b), arguments)

    def constant(self, node: Node) -> Text | None:
        kind = node.getType()
        if kind == libsbml.AST_REAL_E:
            shifted = f"{node.getMantissa():.17f}e{node.getExponent()}"
            return number(float(f"{float(shifted):.15g}"))
        if kind == libsbml.AST_RATIONAL:
            return quotient(number(node.getNumerator()), number(node.getDenominator()))
        if node.isNumber():
            return number(node.getValue())
        if kind == libsbml.AST_CONSTANT_PI:
            self.used.add("pi")
            return Text("pi")
        if kind == libsbml.AST_CONSTANT_E:
            return self.call("exp", ONE)
        known = {
            libsbml.AST_CONSTANT_TRUE: 1,
            libsbml.AST_CONSTANT_FALSE: 0,
            libsbml.AST_NAME_AVOGADRO: AVOGADRO,
        }
        return number(known[kind]) if kind in known else None

    def applied(self, node: Node, x: list[Text]) -> Text:
        if symbol := RELATIONS.get(node.getType()):
            pairs = [text.comparison(a, symbol, b) for a, b in pairwise(x)]
            return text.joined("and", pairs)
        name = NAMES.get(node.getType(), "")
        if name in ("plus", "times"):
            return text.total(x) if name == "plus" else text.product(x)
        if name in ("and", "or"):
            return text.joined(name, x)
        if name == "xor":
            count = text.total([text.truth(each) for each in x])
            return self.call("mod", count, number(2))
        if name == "piecewise":
            return self._piecewise(x)
        if name in ("max", "min") and x:
            return self.fold(name, x)
        result = self._unary(name, *x) if len(x) == 1 else None
        result = self._binary(name, *x) if len(x) == 2 else result
        if result is None:
            called = name or node.getName() or "this operator"
            raise Refusal(f"{called} with {len(x)} arguments is not converted.")
        return result

    def _piecewise(self, x: list[Text]) -> Text:
        result = x[-1] if len(x) % 2 else number(float("nan"))
        for k in reversed(range(0, len(x) - 1, 2)):
            result = self.call("if", text.truth(x[k + 1]), x[k], result)
        return result

    def _unary(self, name: str, x: Text) -> Text | None:
        if name in OF_ARGUMENT:
            return self.call(OF_ARGUMENT[name], x)
        if name in OF_RECIPROCAL:
            return self.call(OF_RECIPROCAL[name], quotient(ONE, x))
        forms: dict[str, Callable[[], Text]] = {
            "minus": lambda: text.negative(x),
            "not": lambda: text.denial(x),
            "csch": lambda: quotient(ONE, self.call("sinh", x)),
            "factorial": lambda: self.call("Gamma", text.total([x, ONE])),
            "log": lambda: self.call("log10", x),
            "root": lambda: self.call("sqrt", x),
        }
        return forms[name]() if name in forms else None

    def _binary(self, name: str, a: Text, b: Text) -> Text | None:
        if (name, a.value) in (("log", 10), ("root", 2)):
            return self._unary(name, b)
        if (name, a.value) == ("root", 3):
            return self.call("cbrt", b)
        forms: dict[str, Callable[[], Text]] = {
            "minus": lambda: text.difference(a, b),
            "divide": lambda: quotient(a, b),
            "power": lambda: text.power(a, b),
            "log": lambda: quotient(self.call("ln", b), self.call("ln", a)),
            "root": lambda: text.power(b, quotient(ONE, a)),
            "implies": lambda: text.joined("or", [text.denial(a), b]),
            "quotient": lambda: self._whole_part(quotient(a, b)),
            "rem": lambda: text.difference(
                a, text.product([b, self._whole_part(quotient(a, b))])
            ),
        }
        return forms[name]() if name in forms else None

    def _whole_part(self, x: Text) -> Text:
        size = self.call("floor", self.call("abs", x))
        return text.product([self.call("sign", x), size])
