"""What there is to say of a file's lines."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .. import _native
from .._errors import SpecError

# libSBML has no type annotations.
Element = Any
Node = Any

MAX_REFUSALS = 50


class Refusal(Exception):
    """The element in hand cannot be converted."""


def described(element: Element) -> str:
    kind, name = element.getElementName(), element.getId()
    return f'{kind} "{name}"' if name else str(kind)


class Remarks:
    def __init__(self, file: str) -> None:
        self._file = file
        self._refusals: set[tuple[int, str]] = set()
        self._warnings: set[tuple[int, str]] = set()

    def refuse_line(self, line: int, cause: str) -> None:
        self._refusals.add((line, cause))

    def refuse(self, element: Element, cause: str) -> None:
        self.refuse_line(element.getLine(), f"{described(element)}: {cause}")

    def warn(self, element: Element, doubt: str) -> None:
        self._warnings.add((element.getLine(), f"{described(element)}: {doubt}"))

    @contextmanager
    def about(self, element: Element) -> Iterator[None]:
        """Puts a Refusal down to the element, and goes on."""
        try:
            yield
        except Refusal as refusal:
            self.refuse(element, str(refusal))
        except RecursionError:
            self.refuse(element, "this depends on itself, or is nested too deeply.")

    def _lines(self, remarks: set[tuple[int, str]]) -> list[str]:
        return [
            _native.printable(f"{self._file}:{line}: {text}")
            for line, text in sorted(remarks)
        ]

    def raise_any(self) -> None:
        if self._refusals:
            raise SpecError("\n".join(self._lines(self._refusals)[:MAX_REFUSALS]))

    def warnings(self) -> list[str]:
        return self._lines(self._warnings)
