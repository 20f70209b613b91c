"""Which bars open a modulus and which close one.

A bar can close only after an operand, and open only before one. Since a product needs no `*`, a bar
between two operands can do both, as in |a|b|c|. So the pairings are counted, and there must be one.
A sign after an operand and a bar is an addition if a bar is open, as in |x| - 2|y|.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from ...trusted.limits import NESTING
from ..places import at, error_at
from .tokens import CLOSERS, OPENERS, Sort, Token

# The number of bars that are open, and whether the last one opened.
_State: TypeAlias = tuple[int, bool]

_OPERANDS = (Sort.NUMBER, Sort.FRACTION, Sort.NAME)


def pair_bars(tokens: list[Token]) -> None:
    """Give each bar its sort, in place."""
    for positions in _stretches(tokens):
        for position, opens in zip(positions, _pairing(tokens, positions)):
            sort = Sort.OPENING_BAR if opens else Sort.CLOSING_BAR
            tokens[position] = tokens[position]._replace(sort=sort)


def _stretches(tokens: list[Token]) -> list[list[int]]:
    """The positions of the bars, apart where a bracket or a separator keeps them from pairing."""
    finished: list[list[int]] = []
    levels: list[list[int]] = [[]]
    for position, token in enumerate(tokens):
        if token.text == "|":
            levels[-1].append(position)
        elif token.text in OPENERS:
            levels.append([])
        elif token.text in CLOSERS and len(levels) > 1:
            finished.append(levels.pop())
        elif token.sort is Sort.RELATION or token.text in (",", "for") or _joins(tokens, position):
            finished.append(levels[-1])
            levels[-1] = []
    return sorted(filter(None, finished + levels))


def _joins(tokens: list[Token], position: int) -> bool:
    """Whether `where` or `and` stands here after an operand, and so is not a variable."""
    if tokens[position].text not in ("where", "and"):
        return False
    before = tokens[position - 1]
    return _ends_operand(before) or (before.text == "|" and _ends_operand(tokens[position - 2]))


def _pairing(tokens: list[Token], positions: list[int]) -> list[bool]:
    # For each bar and each state after it: the state before, and the number of ways, up to 2.
    steps: list[dict[_State, tuple[_State, int]]] = [{(0, False): ((0, False), 1)}]
    for position in positions:
        reached: dict[_State, tuple[_State, int]] = {}
        for state, (_, ways) in steps[-1].items():
            for following in _moves(tokens, position, state):
                earlier = reached[following][1] if following in reached else 0
                reached[following] = state, min(2, ways + earlier)
        with at(tokens[position].place):
            NESTING.enforce(max((depth for depth, _ in reached), default=0))
        steps.append(reached)
    state, place = (0, False), tokens[positions[0]].place
    if state not in steps[-1]:
        raise error_at(place, "the bars do not pair: write |e| or abs(e)")
    if steps[-1][state][1] > 1:
        raise error_at(place, "the bars could pair in two ways: write abs(...) for each modulus")
    opens = []
    for step in reversed(steps[1:]):
        opens.append(state[1])
        state = step[state][0]
    return opens[::-1]


def _moves(tokens: list[Token], position: int, state: _State) -> Iterator[_State]:
    (depth, opened), before, after = state, tokens[position - 1], tokens[position + 1]
    can_close = depth > 0 and (not opened if before.text == "|" else _ends_operand(before))
    if can_close:
        yield depth - 1, False
    signed = after.text in ("+", "-") and not can_close
    if signed or after.sort in _OPERANDS or after.text in ("(", "√", "|"):
        yield depth + 1, True


def _ends_operand(token: Token) -> bool:
    return token.sort in _OPERANDS or token.sort is Sort.SUPERSCRIPT or token.text in CLOSERS
