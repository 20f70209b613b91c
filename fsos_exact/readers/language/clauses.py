"""The parts of a claim: its sides, what follows `for`, and what follows `where`.

Only `for` and `in` are reserved. `where`, `and` and `all` are keywords just where a variable of
that name could not stand.
"""

from __future__ import annotations

from flint import fmpq

from ..places import error_at
from . import hints
from .parser import Parser
from .syntax import (
    Binding,
    Call,
    Chain,
    Condition,
    DomainSyntax,
    Element,
    Interval,
    Literal,
    Members,
    Range,
    Sentence,
    Syntax,
    Word,
)
from .tokens import Sort

_QUANTIFIERS = ("all", "any", "each", "every")
_RISING = ("<", "<=")
_FALLING = (">", ">=")
# The words of `for positive reals a, b`. An adjective's value says whether 0 is left out.
_SIGN_WORDS = {"positive": True, "nonnegative": False}
_REAL_WORDS = ("real", "reals", "number", "numbers")


def sentence(parser: Parser) -> Sentence:
    if parser.token.text == "for":
        parser.fail(f"the claim comes first, and {hints.BINDINGS}")
    claim = parser.chain()
    bindings: list[Binding | Chain] = []
    while _keyword(parser, "for"):
        bindings += _bindings(parser)
    constraints = conditions(parser) if _keyword(parser, "where") else ()
    parser.accept(".")
    if parser.token.text == "for":
        parser.fail("'for' and the domains come before 'where'")
    parser.expect_end(
        hints.separator(parser.token, parser.peek()) if bindings or constraints else ""
    )
    return Sentence(claim, tuple(bindings), constraints)


def conditions(parser: Parser) -> tuple[Condition, ...]:
    """Constraints between commas. In `a, b > 0` the relation holds for each name."""
    found: list[Condition] = []
    while True:
        first = parser.token
        chains = [parser.chain()]
        while not chains[-1].relations and is_name(chains[-1].sides[0]) and parser.accept(","):
            chains.append(parser.chain())
        if parser.token.text == "in":
            parser.fail(hints.BINDINGS)
        if not chains[-1].relations:
            if parser.token.sort is not Sort.END and parser.token.text not in (",", "and", "."):
                parser.fail()
            raise error_at(first.place, "a constraint needs a relation: >=, >, <=, <, = or !=")
        if len(chains) > 1 and found and _opens_list(found[-1].chain, chains[-1]):
            raise error_at(first.place, hints.LISTED_BOUNDS)
        loops = parser.loops() if _loop_follows(parser) else ()
        found += [Condition(chain, loops) for chain in _distributed(chains)]
        if not _separator(parser):
            return tuple(found)


def names(parser: Parser) -> tuple[Syntax, ...]:
    return tuple(chain.sides[0] for chain in _items(parser, relations=False))


def domain(parser: Parser) -> DomainSyntax:
    token = parser.token
    if parser.accept("[", "("):
        low = parser.sum()
        parser.expect(",", hint=hints.INTERVAL)
        high = parser.sum()
        closer = parser.expect("]", ")")
        return Interval(low, high, token.text == "(", closer.text == ")", token.place)
    if parser.accept("{"):
        if parser.token.text == "}":
            parser.fail("the set is empty")
        members = _members(parser)
        parser.expect("}")
        return Members(members, token.place)
    if token.sort is Sort.NAME:
        parser.advance()
        if opener := parser.accept("(", "{"):
            order = parser.sum()
            parser.expect(")" if opener.text == "(" else "}")
            return Call(token.text, (order,), token.place)
        if parser.token.text in ("+", "^", "/", "_") or parser.token.sort is Sort.SUPERSCRIPT:
            parser.fail(hints.DOMAINS)
        return Word(token.text, token.place)
    if token.sort is Sort.NUMBER or token.text == "-":
        # Some systems write an interval as 0..1, and others the two integers.
        parser.fail(hints.INTERVAL)
    return parser.fail(f"a domain must follow: {hints.DOMAINS}")


def is_name(node: Syntax) -> bool:
    """Whether the node could name variables: a word, an indexed name or a run."""
    if isinstance(node, Word):
        return node.text not in hints.CONSTANTS
    return isinstance(node, Element | Range)


def _members(parser: Parser) -> tuple[Syntax, ...]:
    members = [parser.sum_or_range()]
    while parser.accept(","):
        if parser.accept(".."):
            parser.expect(",")
            _require_unit_step(parser, members)
            members[-1] = Range(members[-1], parser.sum(), members[-1].place)
        else:
            members.append(parser.sum_or_range())
    return tuple(members)


def _require_unit_step(parser: Parser, before: list[Syntax]) -> None:
    """{0, 1, ..., 9} is a range, while {0, 2, ..., 8} would be misread as one."""
    match before[-2:]:
        case [_]:
            return
        case [Literal(first), Literal(second)] if second == first + 1:
            return
    parser.fail("a range has steps of 1, and is written {0..9}")


def _keyword(parser: Parser, word: str) -> bool:
    """Pass the word, and a comma before it."""
    if parser.token.text == "," and parser.peek().text == word:
        parser.advance()
    return parser.accept(word) is not None


def _separator(parser: Parser) -> bool:
    """Pass a comma, `and` or both, unless they lead to `for` or `where`."""
    if parser.token.text != ",":
        return parser.accept("and") is not None
    following, next_but_one = parser.peek(), parser.peek(2)
    is_keyword = next_but_one.sort in (Sort.NAME, Sort.NUMBER, Sort.OPENING_BAR)
    is_keyword |= next_but_one.text == "("
    if following.text == "for" or (following.text == "where" and is_keyword):
        return False
    parser.advance()
    if is_keyword:
        parser.accept("and")
    return True


def _loop_follows(parser: Parser) -> bool:
    """Whether `for i in 1..n` comes next, as opposed to a misplaced binding."""
    if parser.token.text != "for":
        return False
    distance = 1
    while parser.peek(distance).sort is Sort.NAME or parser.peek(distance).text == ",":
        distance += 1
    start = parser.peek(distance + 1)
    named = start.sort is Sort.NAME and parser.peek(distance + 2).text not in ("..", "+", "-")
    return parser.peek(distance).text == "in" and not named and start.text not in ("[", "(", "{")


def _bindings(parser: Parser) -> list[Binding | Chain]:
    found: list[Binding | Chain] = []
    while True:
        following = parser.peek()
        if following.sort in (Sort.NAME, Sort.NUMBER) or following.text == "-":
            parser.accept(*_QUANTIFIERS)
        described = _described_domain(parser)
        items = _items(parser, relations=True)
        subjects = tuple(chain.sides[0] for chain in items)
        if items[-1].relations:
            if described:
                found.append(Binding(subjects, described))
            found += _joined(found, items)
        elif parser.token.text == "in" and not described:
            parser.advance()
            found.append(Binding(subjects, domain(parser)))
        elif described:
            found.append(Binding(subjects, described))
        elif found and isinstance(last := found[-1], Chain) and _ends_with_name(last):
            # `for 0 < a, b`
            found += [last._replace(sides=(last.sides[0], subject)) for subject in subjects]
        else:
            parser.fail("'in' and a domain must follow the names, as in 'for x in reals'")
        if not _separator(parser):
            return found


def _described_domain(parser: Parser) -> DomainSyntax | None:
    """The domain that the words of `for positive reals x` give."""
    place = parser.token.place
    described: DomainSyntax | None = None
    while parser.peek().sort is Sort.NAME and parser.peek().text not in ("and", "where"):
        if (word := parser.token.text) in _SIGN_WORDS:
            described = Interval(Literal(fmpq(0)), Word("oo"), _SIGN_WORDS[word], True, place)
        elif word in _REAL_WORDS:
            described = described or Word("reals", place)
        else:
            break
        parser.advance()
    return described


def _items(parser: Parser, *, relations: bool) -> list[Chain]:
    """Names between commas. The last may begin a chain of relations."""
    items: list[Chain] = []
    while True:
        token = parser.token
        if token.sort is Sort.END or token.text in ("in", ",", "for"):
            parser.fail("a name must follow")
        if token.text == "(" and parser.peek(2).text == ",":
            parser.fail("names stand without parentheses, as in 'for x, y in reals'")
        if token.sort is Sort.NAME and parser.peek().text in ("in", ","):
            first: Syntax = Word(parser.advance().text, token.place)
        else:
            first = parser.sum_or_range()
        if parser.token.text == "," and parser.peek().text == "..":
            # `x1, ..., x9`
            for text in (",", "..", ","):
                parser.accept(text)
            first = Range(first, parser.sum(), first.place)
        items.append(parser.chain(first) if relations else Chain((first,)))
        if items[-1].relations or not _separator(parser):
            return items


def _distributed(items: list[Chain]) -> list[Chain]:
    """`a, b > 0` as `a > 0` and `b > 0`."""
    last = items[-1]
    return [last._replace(sides=(item.sides[0], *last.sides[1:])) for item in items]


def _joined(found: list[Binding | Chain], items: list[Chain]) -> list[Chain]:
    """The chains of the items. `0 <= a, b <= 1` bounds both names on both sides, as in print."""
    if not (found and isinstance(start := found[-1], Chain) and _opens_list(start, items[-1])):
        return _distributed(items)
    found.pop()
    last = items[-1]
    relations, places = start.relations + last.relations, start.places + last.places
    subjects = [start.sides[1], *(item.sides[0] for item in items)]
    return [Chain((start.sides[0], name, last.sides[1]), relations, places) for name in subjects]


def _ends_with_name(chain: Chain) -> bool:
    return len(chain.sides) == 2 and not is_name(chain.sides[0]) and is_name(chain.sides[1])


def _opens_list(start: Chain, end: Chain) -> bool:
    """Whether the two read as `0 <= a, ..., b <= 1`."""
    if not _ends_with_name(start) or len(end.sides) != 2 or is_name(end.sides[1]):
        return False
    relations = {*start.relations, *end.relations}
    return is_name(end.sides[0]) and any(relations <= {*way} for way in (_RISING, _FALLING))
