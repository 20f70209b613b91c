"""What to tell someone whose claim cannot be read, with a hint where the slip is a likely one."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from ...trusted.errors import quoted
from ..lookalikes import letters_of, skeleton
from .tokens import CLOSERS, OPENERS, Sort, Token

RESERVED_FUNCTIONS = ("conj", "re", "im", "abs", "cos", "sin", "sqrt", "zeta", "eq")
TRIGONOMETRIC = ("cos", "sin", "tan", "cot", "sec", "csc")
FOLDS = ("sum", "prod", "min", "max")
INFINITIES = ("oo", "inf", "Inf", "infty", "infinity", "Infinity", "∞")
CONSTANTS = ("pi", "I", "∞")

TRANSCENDENTAL = (
    "is not supported: claims are built from polynomials, quotients, sqrt, abs, min, max, "
    "and cos, sin and exp(I*a) of angles"
)
UNSUPPORTED = ("log", "ln")
FUNCTIONS = frozenset((*RESERVED_FUNCTIONS, *TRIGONOMETRIC, *FOLDS, *UNSUPPORTED, "exp", "root"))

BINDINGS = "domains follow the word 'for', as in x^2 >= 0 for x in [-1, 1]"
DOMAINS = (
    "the domains are reals, an interval such as [0, 1] or (0, oo), a finite set such as {0, 1}, "
    "roots(N), Z(N), circle and angles"
)
LISTED_BOUNDS = (
    "this can be read in two ways: bound each name apart, as in 0 <= a <= 1, 0 <= b <= 1"
)
INTERVAL = "write [0, 9] for an interval, and {0..9} for its integers"
LOOP = "an index runs over a range, as in sum(x[i] for i in 1..9)"
NAME = "a name must stand here: names are separated by commas, and constraints follow 'where'"
PI = (
    "pi may appear only inside cos or sin, in exp(I*a), in the ends of an arc, "
    "and in linear equations between angles"
)
RUN = "a run of names is written x1..x10 or x[1..10]"

_WHERE = "constraints follow the word 'where'"
_WORDS = {
    **dict.fromkeys(("if", "when", "given", "such", "subject", "Where", "WHERE"), _WHERE),
    **dict.fromkeys(("on", "For", "FOR", "in"), BINDINGS),
    "with": f"domains follow the word 'for', and {_WHERE}",
    "and": "one text holds one claim, which may be a chain, as in -1 <= x <= 1",
    "or": "'or' is not supported: 'a >= 0 or b >= 0' is max(a, b) >= 0",
    "mod": "write eq(a, b) for residues in Z(N), and % in an index",
    "..": RUN,
}
_OTHER_NAMES = {
    "conjugate": "write conj",
    "real": "write re",
    "imag": "write im",
    "pow": "write a power as x^2",
    "product": "write prod",
    "cbrt": "a cube root is a new variable, as in 'where w^3 = x'",
}
_OTHER_FUNCTIONS = (
    "log2 log10 sinh cosh tanh asin acos atan arcsin arccos arctan floor ceil sign sgn gamma erf"
)

# A longer name is hardly a product whose stars were left out.
_LONGEST_PRODUCT = 40


def unexpected(
    token: Token, following: Token, before: Sequence[Token], hint: str, operand: bool
) -> str:
    """`before` holds the tokens that were read without trouble."""
    if token.sort is Sort.END and not before:
        return "there is nothing to read"
    found = (
        "the text ends too soon" if token.sort is Sort.END else f"unexpected {quoted(token.text)}"
    )
    hint = hint or (
        _missing_operand(token, before) if operand else _stray(token, following, before)
    )
    return f"{found}: {hint}" if hint else found


def separator(token: Token, following: Token) -> str:
    """For a token that stands where a binding or a constraint has ended."""
    if token.text in CLOSERS or token.text == ".":
        return ""
    if (token.text, following.text) == ("s", "."):
        return _WHERE
    hint = _WORDS.get(token.text) if token.text != "in" else None
    return hint or "bindings are separated by commas, and so are constraints"


def _missing_operand(token: Token, before: Sequence[Token]) -> str:
    if token.text == "{" and before and before[-1].text == "^":
        return "the claim language is not LaTeX: write x^2 or x^(n + 1)"
    if token.text in ("[", "{"):
        return "only round parentheses group an expression"
    if token.text == "%" and (not before or before[-1].line < token.line):
        return "comments start with #"
    if token.text == "..":
        return LOOP
    return "a number, a name or '(' must come here"


def _stray(token: Token, following: Token, before: Sequence[Token]) -> str:
    last, opened = before[-1], _innermost_open(before)
    if token.text == "for" and opened and opened.text == "(":
        return f"{_unclosed(opened)}, and only {', '.join(FOLDS)} take 'for' inside"
    if token.text in _WORDS and not (opened and token.sort is Sort.NAME):
        return _WORDS[token.text]
    if token.sort in (Sort.NUMBER, Sort.FRACTION, Sort.NAME) or token.text in ("(", "√"):
        if last.line < token.line:
            return "an operator is missing at the line break, and a file holds one claim"
        if last.sort is token.sort is Sort.NUMBER:
            return "an operator is missing, or a number has a space or a second point in it"
        if token.text not in _WORDS:
            return (
                f"an operator is missing: write {quoted(f'{last.text}*{token.text}')} for a product"
            )
    if token.text in ("[", "{"):
        return "only round parentheses group an expression, and names are written x1 or x[1, 2]"
    if (
        token.text == ","
        and last.sort is following.sort is Sort.NUMBER
        and token.end == following.start
    ):
        return "decimals are written with a point, and without thousands separators"
    if token.text == "," and opened and (name := _name_before(opened, before)):
        return unknown_function(name)
    if opened:
        return _unclosed(opened)
    if token.text == ",":
        return BINDINGS
    return "nothing opens it" if token.text in CLOSERS else ""


def _unclosed(opened: Token) -> str:
    return f"the {quoted(opened.text)} of {opened.place} is not closed"


def _name_before(opened: Token, tokens: Sequence[Token]) -> str:
    position = tokens.index(opened)
    return tokens[position - 1].text if position and tokens[position - 1].sort is Sort.NAME else ""


def _innermost_open(tokens: Sequence[Token]) -> Token | None:
    opened: list[Token] = []
    for token in tokens:
        if token.text in OPENERS:
            opened.append(token)
        elif opened and token.text in CLOSERS:
            opened.pop()
    return opened[-1] if opened else None


def unknown_function(name: str) -> str:
    lower = name.lower()
    if lower in UNSUPPORTED or lower in _OTHER_FUNCTIONS.split():
        return f"{name} {TRANSCENDENTAL}"
    hint = f"write {lower}" if lower in FUNCTIONS else _OTHER_NAMES.get(lower)
    known = ", ".join(sorted(FUNCTIONS - {*UNSUPPORTED, "root"}))
    return f"{quoted(name)} is not a function or a bound variable: {hint or f'they are {known}'}"


def real_exponential() -> str:
    return f"exp of anything but I times an angle {TRANSCENDENTAL}"


def function_as_name(name: str) -> str:
    power = f", and {name}(...)^2 for its square" if name in TRIGONOMETRIC else ""
    return f"{name} is a function: write {name}(...){power}"


def negative_power_of(name: str) -> str:
    return f"this can be read in two ways: write 1/{name}(...); its inverse is not supported"


def both_sides_of_sine(name: str) -> str:
    return (
        f"an angle may appear only inside cos, sin and exp(I*a), and in linear equations between "
        f"angles: {quoted(name)} both inside and outside them is not supported"
    )


def unbound_name(name: str, bound: Collection[str] | None, called: bool = False) -> str:
    """`bound` is None where no variable may stand at all."""
    if name == "pi":
        return PI
    if name in INFINITIES:
        return "infinity may appear only as an open end of an interval, as in [0, oo)"
    if name in FUNCTIONS:
        return unknown_function(name) if name in UNSUPPORTED else function_as_name(name)
    factors = factors_of(name, bound or ())
    if called and not factors:
        return unknown_function(name)
    cause = f"the variable {quoted(name)} is not bound"
    if bound is None:
        cause = f"a constant is needed here, and {quoted(name)} is not one"
    if name in ("i", "j"):
        return f"{cause}: the imaginary unit is I"
    if name in ("e", "E"):
        return f"{cause}, and Euler's number is written only as exp(I*a)"
    if bound is None:
        return cause
    if factors:
        return f"{cause}: write {quoted('*'.join(factors))} for a product"
    for function in RESERVED_FUNCTIONS:
        if name.startswith(function) and (argument := name.removeprefix(function)) in bound:
            return f"{cause}: write {quoted(f'{function}({argument})')}"
    if name[-1].isalpha() and (f"{name[:-1]}1" in bound or f"{name[:-1].rstrip('_')}1" in bound):
        return f"{cause}: an index is written in brackets, as in x[i]"
    if name.swapcase() in bound:
        return f"{cause}, though {quoted(name.swapcase())} is"
    if twin := next((other for other in bound if skeleton(other) == skeleton(name)), None):
        return f"{cause}, though one that looks like it is: {letters_of(name, twin)}"
    if (stem := name.rstrip("0123456789")) in bound:
        return f"{cause}, though {quoted(stem)} is: write a power as {stem}^2"
    return f"{cause}: give it a domain, as in {quoted(f'for {name} in reals')}"


def factors_of(name: str, bound: Collection[str]) -> list[str]:
    """Two or more known names that spell this one, as a, b and c spell abc. Else none."""
    spellings: dict[int, list[str]] = {0: []}
    for end in range(1, min(len(name), _LONGEST_PRODUCT) + 1):
        for start in list(spellings):
            part = name[start:end]
            known = part in bound or part in ("pi", "π", "I")
            if part != name and (
                known or (part in RESERVED_FUNCTIONS and start and end == len(name))
            ):
                spellings.setdefault(end, [*spellings[start], part])
    return spellings.get(len(name), [])
