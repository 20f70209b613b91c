"""From a source to a statement, whatever its kind."""

from __future__ import annotations

from dataclasses import replace

from ..trusted.errors import InputError, LimitError, quoted
from ..trusted.language.expression import Number
from ..trusted.statement import Claim, Function, Relation, Statement
from .claims import Purpose, for_purpose, stated_claim
from .decoding import decode
from .groups import GroupLike, read_orders
from .inputs import Input
from .kinds import (
    COORDINATE_LIST,
    EXTENSIONS,
    JSON,
    TABLES,
    Ambiguous,
    InputKind,
    declared_kind,
    extension,
    kind_of_content,
)
from .pasting import refuse_wrapping
from .sources import Source
from .text import parse_statement

_WEIGHTED = {".cnf": False, ".wcnf": True}
_QUADRATICS = (InputKind.QUBO, InputKind.ISING)


def read_statement(
    source: Source,
    *,
    goal: Purpose,
    kind: InputKind | None = None,
    group: GroupLike | None = None,
    at_least: object = None,
    at_most: object = None,
    colors: int | None = None,
    maximize: bool = False,
) -> Statement:
    """Read a source. An error names the place within it, and leaves its name to the caller.

    "bound" drops any claim. "prove" supplies the usual one where there is none: that a formula
    is unsatisfiable, or a table nonnegative. "match" keeps a claim only if one is stated.
    """
    stated = stated_claim(at_least, at_most, colors)
    written = read_input(source, kind, group, colored=colors is not None)
    return asked_of(written, goal, stated, maximize).statement


def asked_of(written: Input, purpose: Purpose, stated: Claim | None, maximize: bool) -> Input:
    """The input with the claim that is to be decided or matched, or with the optimum to bound."""
    statement, problem = written.statement, written.statement.problem
    unclaimed = purpose == "prove" and stated is None
    if written.kind is InputKind.OPB and unclaimed and isinstance(problem, Function):
        statement = infeasibility(problem)
    statement = for_purpose(statement, purpose, stated, written.default, maximize)
    return replace(written, statement=statement)


def infeasibility(problem: Function) -> Statement:
    """The claim 0 > 0, which holds just if no point meets the constraints."""
    return Statement(replace(problem, expression=Number.of(0)), Claim(Relation.ABOVE, Number.of(0)))


def read_input(
    source: Source,
    kind: InputKind | None = None,
    group: GroupLike | None = None,
    *,
    colored: bool = False,
    tabular: bool = False,
) -> Input:
    """What the source says. `colored` and `tabular` settle content that fits several kinds."""
    if not isinstance(source, Source):
        raise TypeError(f"a Source from read_source is needed, not {type(source).__name__}")
    if kind is not None and kind not in list(InputKind):
        raise InputError(f"{quoted(kind)} is not a kind: the kinds are {', '.join(InputKind)}")
    text, ending = decode(source.content), "" if source.typed else extension(source.name)
    if JSON.match(text) and declared_kind(text) is None:
        raise InputError("this is JSON, not a problem: a certificate is read by 'fsos check'")
    orders = None if group is None else read_orders(group)
    try:
        told = kind or _kind(source, text, ending, orders is not None, tabular, colored)
        require_fitting_options(told, orders is not None, colored)
        return _read(text, InputKind(told), ending, orders, given=kind is not None)
    except LimitError:
        raise
    except InputError:
        refuse_wrapping(text)
        if not source.typed and ending != ".fsos":
            from .formats.bits import refuse_other_truth_tables

            refuse_other_truth_tables(text)
        raise


def require_fitting_options(kind: InputKind, grouped: bool, colored: bool) -> None:
    if grouped and kind not in TABLES:
        raise InputError(f"--group is for tables, and this input is read as {kind}")
    if colored and kind != InputKind.COLORING:
        raise InputError(f"--colors is for colouring a graph, and this input is read as {kind}")


def _kind(
    source: Source, text: str, ending: str, grouped: bool, tabular: bool, colored: bool
) -> InputKind:
    if ending in (".pla", ".hex"):
        from .formats.bits import HEXADECIMAL, PLA

        raise InputError(PLA if ending == ".pla" else HEXADECIMAL)
    kind = EXTENSIONS.get(ending)
    if kind in _QUADRATICS or ending == COORDINATE_LIST:
        kind = declared_kind(text) or kind
        if kind is None:
            raise Ambiguous("it has no vartype: say --as qubo for bits, or --as ising for signs")
    if kind is None:
        try:
            kind = kind_of_content(text) if "\n" in text or not source.typed else None
        except Ambiguous:
            if not (grouped or tabular or colored):
                raise
            grouped = True
    if colored and kind in (None, InputKind.MAXCUT) and not source.typed:
        return InputKind.COLORING
    return kind or (InputKind.TABLE if grouped and not source.typed else InputKind.CLAIM)


def _read(
    text: str, kind: InputKind, ending: str, orders: tuple[int, ...] | None, *, given: bool
) -> Input:
    """`given` says that the user named the kind. Only that kind's reader is loaded."""
    match kind:
        case InputKind.CLAIM:
            return Input(parse_statement(text), kind)
        case InputKind.MAXSAT:
            from .formats.formulas import read_formula

            return Input(Statement(read_formula(text, weighted=_WEIGHTED.get(ending))), kind)
        case InputKind.MAXCUT | InputKind.COLORING:
            from .formats.graphs import read_graph

            graph, warnings = read_graph(text, colored=kind is InputKind.COLORING)
            return Input(Statement(graph), kind, warnings=warnings)
        case InputKind.TABLE | InputKind.ROWS:
            from .formats.tables import read_table

            sheet = read_table(text, orders, by_points=kind is InputKind.ROWS if given else None)
            kind = InputKind.ROWS if sheet.by_points else kind
            return Input(Statement(sheet.table), kind, warnings=sheet.warnings)
        case InputKind.BITS:
            from .formats.bits import read_bits

            table = read_bits(text, joined=given)
            return Input(Statement(replace(table, orders=orders) if orders else table), kind)
        case InputKind.QUBO | InputKind.ISING:
            from .formats.models import read_model
            from .formats.quadratics import read_quadratic

            if (declared := declared_kind(text)) not in (None, kind):
                raise InputError(f"the file says that it is {declared.noun}, not {kind.noun}")
            if JSON.match(text):
                return Input.of_quadratic(read_model(text), "in dimod's JSON")
            listed = declared is not None or ending == COORDINATE_LIST
            signs = kind is InputKind.ISING
            return Input.of_quadratic(*read_quadratic(text, signs=signs, listed=listed))
        case InputKind.OPB:
            from .formats.opb import read_program

            program = read_program(text)
            statement = Statement(program.function, maximize=program.maximize)
            return Input(statement, kind, labels=program.labels)
