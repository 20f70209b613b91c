"""Characters and their combinations in the claim language."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence

from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.group import Character
from ..trusted.language.domains import Kind, Variable, group_of
from ..trusted.language.notation import number_text
from .squares import Terms, reading_order, signed_exponents
from .values import Exact, as_cyclotomic

_UNIT_KINDS = (Kind.ROOTS, Kind.SIGNS, Kind.CIRCLE)


def product_text(number: Exact, factors: Iterable[str]) -> str:
    """The number times the factors, of which "1" may be one."""
    text, rest = number_text(number), "*".join(factor for factor in factors if factor != "1")
    if not rest:
        return text
    if text in ("1", "-1"):
        return text[:-1] + rest
    return f"({text})*{rest}" if " " in text else f"{text}*{rest}"


def bracketed(text: str) -> str:
    """The text as a factor of a product."""
    return text if text.isidentifier() else f"({text})"


def sum_text(summands: Iterable[str]) -> str:
    first, *rest = list(summands) or ["0"]
    return first + "".join(f" - {t[1:]}" if t.startswith("-") else f" + {t}" for t in rest)


class Spelling:
    """A variable that is not itself a unit number gets a name for its u, unless it is in `own`."""

    def __init__(self, variables: Sequence[Variable], own: Container[int] = ()) -> None:
        self.group = group_of(variables)
        self._variables = variables
        self._taken = {variable.name for variable in variables}
        self._names = [
            v.name if v.domain.kind in _UNIT_KINDS or index in own else self.fresh(f"u_{v.name}")
            for index, v in enumerate(variables)
        ]

    def fresh(self, name: str) -> str:
        while name in self._taken:
            name += "0"
        self._taken.add(name)
        return name

    def monomial(self, character: Character) -> str:
        pairs = ((self._names[i], e) for i, e in signed_exponents(self.group, character))
        powers = (n if e == 1 else f"{n}^{e}" if e > 0 else f"{n}^({e})" for n, e in pairs)
        return "*".join(powers) or "1"

    def characters(self, characters: Iterable[Character]) -> str:
        ordered = sorted(characters, key=lambda character: reading_order(self.group, character))
        return ", ".join(map(self.monomial, ordered))

    def combination(self, terms: Iterable[tuple[Character, Exact]]) -> str:
        ordered = sorted(terms, key=lambda term: reading_order(self.group, term[0]))
        return sum_text(product_text(value, [self.monomial(c)]) for c, value in ordered)

    def squared(self, terms: Terms, real_variables: bool) -> str:
        text = self.combination(terms)
        if text == "1":
            return text
        if not (real_variables and all(as_cyclotomic(value).is_real() for _, value in terms)):
            return f"abs({text})^2"
        return f"{text}^2" if text.isidentifier() else f"({text})^2"

    def side(self, index: int, upper: bool) -> str:
        """The factor high - x or x - low."""
        name, domain = self._variables[index].name, self._variables[index].domain
        end = domain.high if upper else -domain.low
        if not end:
            return f"(-{name})" if upper else name
        return (
            f"({sum_text([number_text(end), f'-{name}'] if upper else [name, number_text(end)])})"
        )

    def definitions(self) -> str:
        """Each variable that is not a unit number, in terms of its u."""
        pairs = [(v, u) for v, u in zip(self._variables, self._names) if u != v.name]
        texts = [_definition(variable, unit) for variable, unit in pairs]
        alike = len({variable.domain for variable, _ in pairs}) == 1
        return ", ".join([texts[0], "...", texts[-1]] if alike and len(texts) > 3 else texts)


def _definition(variable: Variable, unit: str) -> str:
    name, domain = variable.name, variable.domain
    if domain.kind is Kind.BITS:
        return f"{unit} = 1 - 2*{name}"
    if domain.kind is Kind.ANGLES:
        return f"{unit} = cos({name}) + I*sin({name})"
    parts: list[tuple[Cyclotomic, str]]
    parts = [((domain.low + domain.high) / 2, "1"), ((domain.high - domain.low) / 2, f"re({unit})")]
    return f"{name} = {sum_text(product_text(value, [text]) for value, text in parts if value)}"
