"""From an SBML file to a spec that has been checked."""

import json
import os
import re
from html import unescape
from pathlib import Path
from typing import Any

import libsbml

from .. import _native
from .._errors import SpecError
from .equations import SECTIONS, Equations
from .events import Events
from .formulas import Formulas
from .remarks import Element, Refusal, Remarks
from .symbols import Symbols
from .text import Text
from .totals import totals_of

Spec = dict[str, Any]

# SBML does not say how long to run.
USUAL_DURATION = 100
# These say how a model is drawn or annotated.
HARMLESS_PACKAGES = ("layout", "render", "groups")


def refuse_errors(document: Element, remarks: Remarks) -> None:
    for error in map(document.getError, range(document.getNumErrors())):
        if error.isError() or error.isFatal():
            remarks.refuse_line(error.getLine(), " ".join(error.getMessage().split()))


def read_document(path: str, remarks: Remarks) -> Element:
    data = Path(path).read_bytes()
    # Entities could name other files, or expand without end. UTF-16 has zero bytes.
    before, found, _ = data.replace(b"\0", b"").partition(b"<!ENTITY")
    if found:
        remarks.refuse_line(before.count(b"\n") + 1, "SBML has no XML entities.")
        remarks.raise_any()
    is_wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    try:
        source = data.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeError:
        source = data.decode("windows-1252", "replace")
    declaration = '<?xml version="1.0" encoding="UTF-8"?>'
    body = re.sub(r"^(\s*)<\?xml[^>]*>", r"\1", source)
    document = libsbml.readSBMLFromString(declaration + body)
    refuse_errors(document, remarks)
    if document.getModel() is None:
        remarks.refuse_line(1, "this file holds no SBML model.")
    remarks.raise_any()
    return document


def flatten(document: Element, remarks: Remarks) -> None:
    """Writes out the submodels of the package "comp"."""
    for external in document.getPlugin("comp").getListOfExternalModelDefinitions():
        remarks.refuse(external, "a model in another file is not converted.")
    remarks.raise_any()
    options = libsbml.ConversionProperties()
    options.addOption("flatten comp", True)
    if document.convert(options) != libsbml.LIBSBML_OPERATION_SUCCESS:
        refuse_errors(document, remarks)
        remarks.refuse(document, "its submodels cannot be written out.")
    remarks.raise_any()


def refuse_unconverted(document: Element, remarks: Remarks) -> None:
    namespaces = document.getNamespaces()
    for uri in map(namespaces.getURI, range(namespaces.getLength())):
        package = re.search(r"sbml\.org/sbml/level3/version\d+/(\w+)/version", uri)
        if package and package[1] not in ("comp", *HARMLESS_PACKAGES):
            remarks.refuse(document, f'the package "{package[1]}" is not converted.')
    remarks.raise_any()
    if document.isPackageEnabled("comp"):
        flatten(document, remarks)
    model = document.getModel()
    for reaction in model.getListOfReactions():
        if reaction.isSetFast() and reaction.getFast():
            remarks.refuse(reaction, "a fast reaction is not converted.")
        if not reaction.isSetKineticLaw() or not reaction.getKineticLaw().isSetMath():
            remarks.refuse(reaction, "it has no kinetic law.")
    for constraint in model.getListOfConstraints():
        remarks.warn(constraint, "the run does not check this.")


def checked(spec: Spec, origins: dict[str, Element], remarks: Remarks) -> _native.Spec:
    """Reads the spec as any is read, and puts its mistakes down to the model's lines."""
    source = json.dumps(spec, indent=0)
    try:
        return _native.parse_spec(source, [])
    except SpecError as error:
        lines = source.splitlines()
        for line, cause in re.findall(r"(?m)^spec(?::(\d+):\d+)?: (.*)", str(error)):
            key = lines[int(line or 1) - 1].partition('":')[0][1:]
            remarks.refuse(origins.get(key, origins[""]), f"as a spec, {cause}")
        remarks.raise_any()
        raise


def texts_of(model: Element, path: str) -> Spec:
    notes = re.sub(r"<[^>]*>", " ", model.getNotesString())
    name = _native.printable(os.fsencode(Path(path).name))
    texts = {
        "title": model.getName() or model.getId(),
        "description": " ".join(unescape(notes).split()),
        "source": f"Converted from the SBML file {name}",
    }
    return {key: text for key, text in texts.items() if text}


def as_json(section: dict[str, Text]) -> dict[str, str | float]:
    return {key: value.as_json() for key, value in section.items()}


def spec_of(symbols: Symbols, reserved: frozenset[str], remarks: Remarks) -> Spec:
    """`reserved` has the built-in names that the model's own must give way to."""
    formulas = Formulas(symbols, reserved, remarks)
    equations = Equations(formulas, remarks)
    remarks.raise_any()
    sections = equations.sections
    model = {key: as_json(sections[key]) for key in SECTIONS if sections[key]}
    step: Spec = {"name": "run", "do": "simulate", "time": [0, USUAL_DURATION]}
    step["history"] = as_json(sections["history"])
    origins = equations.origins | {"": symbols.model}
    parsed = checked(model | {"steps": [step]}, origins, remarks)

    def constant(value: Text) -> float:
        try:
            return parsed.constant(value.text)
        except ValueError as error:
            raise Refusal(f"as a spec, {error}") from None

    events = Events(formulas, constant, remarks)
    equations.refuse_unknown_pasts()
    remarks.raise_any()
    step["time"] = [0, max(USUAL_DURATION, 2 * events.latest)]
    if events.jumps:
        step["jumps"] = events.jumps
    checked(model | {"steps": [step]}, origins, remarks)
    return with_totals(model, step, formulas, remarks)


def with_totals(model: Spec, step: Spec, formulas: Formulas, remarks: Remarks) -> Spec:
    try:
        totals = as_json(totals_of(formulas))
        spec = model | ({"conserve": totals} if totals else {}) | {"steps": [step]}
        _native.parse_spec(json.dumps(spec), [])
    except (SpecError, Refusal) as error:
        why = str(error).splitlines()[0].partition(": ")[2]
        remarks.warn(formulas.symbols.model, f'"conserve" is left out: {why}')
        return model | {"steps": [step]}
    return spec


def builtins_in(symbols: Symbols) -> frozenset[str]:
    """The built-in names that the model's formulas need."""
    scratch = Remarks("")
    formulas = Formulas(symbols, frozenset(), scratch)
    Equations(formulas, scratch)
    Events(formulas, lambda _: 1.0, scratch)
    return frozenset(formulas.operators.used)


def convert(path: str) -> tuple[Spec, list[str]]:
    """The spec, and the warnings."""
    remarks = Remarks(_native.printable(os.fsencode(path)))
    document = read_document(path, remarks)
    refuse_unconverted(document, remarks)
    symbols = Symbols(document.getModel(), remarks)
    remarks.raise_any()
    spec = spec_of(symbols, builtins_in(symbols), remarks)
    return texts_of(symbols.model, path) | spec, remarks.warnings()
