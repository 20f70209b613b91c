"""A picture of a certificate: the function or the cut, and the shape of the proof.

It is drawn in floating point, and proves nothing.
"""

from __future__ import annotations

import io
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize, SymLogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..trusted.algebra.group import Character
from ..trusted.algebra.matrix import Matrix
from ..trusted.algebra.series import Series
from ..trusted.algebra.subgroup import Subgroup
from ..trusted.census import generated
from ..trusted.certificate import Block, Certificate, Gram, Pointwise, Status, Tree
from ..trusted.checker import Verdict
from ..trusted.errors import InputError
from ..trusted.files import store
from ..trusted.limits import GRAM_ORDER
from ..trusted.rules.duals import moment_matrix
from ..trusted.statement import Cut, Function, Table
from . import answers
from .diagrams import draw_cut, draw_tree
from .flat import Identity
from .sampling import Array, Samples, approximate, position, sample
from .spelling import Spelling
from .squares import signed_exponents
from .values import counted, decimal, shortened, variables_of

FORMATS = ("png", "svg", "pdf")
# Up to this many characters, each is named on the matrix's axis.
LABELLED = 16
# Small entries are most of a large Gram matrix's structure, so its scale spans these decades.
DECADES = 4
LARGEST_MATRIX = 1500
MOST_CHARACTERS = 2**14
# The time for finding the lowest point, where the certificate has none.
SEARCH_SECONDS = 5.0
# A curve is cut off where it rises this many times above most of its values.
POLE = 30
# Below this share of the largest entry, an imaginary part is rounding.
REAL_SHARE = 1e-9
INK, MARK = "tab:blue", "tab:red"


def save_plot(certificate: Certificate, verdict: Verdict, path: str | PathLike[str]) -> None:
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise InputError(f"{path}: a plot's name must end in .png, .svg or .pdf")
    content = io.BytesIO()
    figure(certificate, verdict).savefig(content, format=kind, dpi=90)
    store(content.getvalue(), path)


def figure(certificate: Certificate, verdict: Verdict) -> Figure:
    problem, proof, dual = certificate.statement.problem, certificate.proof, certificate.dual
    panels: list[Callable[[Axes], None]] = []
    if isinstance(problem, Function | Table) and len(problem.variables) in (1, 2):
        panels.append(partial(_function, certificate, verdict))
    if isinstance(problem, Cut) and certificate.point is not None and problem.size:
        panels.append(partial(draw_cut, problem, certificate.point.coordinates))
    if isinstance(proof, Tree):
        panels.append(partial(draw_tree, proof.step))
    elif proof is not None:
        panels += _of_identity(Identity(certificate))
    elif dual is not None and dual.support:
        spelling = Spelling(variables_of(problem))
        moments = moment_matrix(Series.of(spelling.group, dual.moments), dual.support)
        panels.append(partial(_characters, spelling, sorted(dual.support)))
        panels.append(
            partial(_matrix, "Moment matrix", _floats(moments), list(dual.support), spelling)
        )
    if not panels:
        panels.append(partial(_words, answers.findings_details(certificate, verdict.findings)))
    width = max(6.0, 3.9 * len(panels))
    drawing = Figure(figsize=(width, 3.9), layout="constrained")
    title = shortened(f"{certificate.status.value}: {verdict.statement}", int(10 * width))
    drawing.suptitle(title, fontsize=11, parse_math=False)
    for place, panel in enumerate(panels, 1):
        panel(drawing.add_subplot(1, len(panels), place))
    return drawing


def _of_identity(identity: Identity) -> list[Callable[[Axes], None]]:
    spelling, proof = Spelling(identity.variables), identity.proof
    blocks = [block for block in proof.blocks if block.support]
    support = [character for block in blocks for character in block.support]
    characters = set(support)
    if isinstance(proof.remainder, Pointwise):
        generators = proof.remainder.generators
        if Subgroup(spelling.group, generators).size <= MOST_CHARACTERS:
            characters.update(generated(spelling.group, generators))
    panels: list[Callable[[Axes], None]] = []
    if characters and identity.variables:
        panels.append(partial(_characters, spelling, sorted(characters)))
    if blocks and max(len(block.support) for block in blocks) <= GRAM_ORDER.most:
        panels.append(partial(_matrix, "Gram matrix", _gram(blocks), support, spelling))
    return panels


def _function(certificate: Certificate, verdict: Verdict, axes: Axes) -> None:
    from ..search.driver import lowest_point

    statement, point, findings = certificate.statement, certificate.point, verdict.findings
    claimed, sense = statement.claim is not None, statement.sense
    bound = findings.lower if sense > 0 else findings.upper
    level = 0.0 if claimed or bound is None else approximate(bound).real
    marked = point is not None and certificate.status is not Status.PROVED
    coordinates = point.coordinates if point and marked else lowest_point(statement, SEARCH_SECONDS)
    domains = [variable.domain for variable in variables_of(statement.problem)]
    low = None if coordinates is None else list(map(position, domains, coordinates))
    samples = sample(statement, sense * level, low)
    samples = replace(samples, values=sense * samples.values)
    name = "bound 0" if claimed or bound is None else f"bound {decimal(bound, 5)}"
    axes.set_title("Larger side minus smaller" if claimed else "Function", fontsize=10)
    axes.set_xlabel(samples.labels[0], parse_math=False)
    draw = _curve if len(samples.grids) == 1 else _surface
    positive = claimed and (marked or (bound is not None and bound.sign() > 0))
    marks = [] if positive else [[*zero, level] for zero in samples.zeros]
    draw(axes, samples, level, name)
    style: dict[str, Any] = {"linestyle": "", "color": MARK, "clip_on": False}
    if marks:
        label, size = "zeros" if claimed else "bound attained", 5 if len(marks) < 40 else 1.5
        axes.plot(*np.array(marks).T[:2], marker="o", markersize=size, label=label, **style)
    if low is not None and (marked or not marks):
        cell = tuple(int(np.abs(grid - x).argmin()) for grid, x in zip(samples.grids, low))
        value = approximate(point.value).real if point and marked else samples.values[cell]
        what = "counterexample" if claimed and marked else "least" if sense > 0 else "largest"
        axes.plot(*[*low, value][:2], marker="x", label=f"{what}: {value:.5g}", **style)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(
            fontsize=8, loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=2, frameon=False
        )


def _curve(axes: Axes, samples: Samples, level: float, name: str) -> None:
    (grid,), (finite,) = samples.grids, samples.finite
    marker = "o" if len(grid) <= 64 else "," if finite else ""
    axes.plot(grid, samples.values, marker=marker, linestyle="" if finite else "-", color=INK)
    axes.axhline(level, color="black", linestyle="--", linewidth=1, label=name)
    known = np.sort(np.abs(samples.values[np.isfinite(samples.values)] - level))
    if len(known) and known[-1] > POLE * (usual := known[len(known) * 9 // 10]) > 0 and not finite:
        lowest = min(float(np.nanmin(samples.values)), level)
        axes.set_ylim(top=level + 2 * usual, bottom=max(lowest, level - POLE * usual) - usual / 10)
    if finite:
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))


def _surface(axes: Axes, samples: Samples, level: float, name: str) -> None:
    """The colour is logarithmic in the height above the bound, where the interest lies."""
    height = samples.values.T - level
    height = -height if np.nansum(height) < 0 and np.nanmax(height, initial=0) <= 0 else height
    top = float(np.nanmax(np.abs(height), initial=0)) or 1.0
    floor = max(float(np.nanmin(height, initial=top)), top / 10**DECADES)
    scale = LogNorm(min(floor, top / 2), top)
    mesh = axes.pcolormesh(*samples.grids, np.maximum(height, floor), norm=scale, rasterized=True)
    axes.figure.colorbar(mesh, ax=axes, label=f"distance from the {name}")
    axes.set_ylabel(samples.labels[1], parse_math=False)
    for axis, finite in zip((axes.xaxis, axes.yaxis), samples.finite):
        axis.set_major_locator(MaxNLocator(5, integer=finite))


def _characters(spelling: Spelling, characters: list[Character], axes: Axes) -> None:
    group = spelling.group
    axes.set_title(counted(len(characters), "character"), fontsize=10)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    if len(group.orders) > 2:
        pairs = (signed_exponents(group, character) for character in characters)
        cells = [(row, i + 1, float(e)) for row, each in enumerate(pairs, 1) for i, e in each]
        rows, columns, exponents = np.array(cells).reshape(-1, 3).T
        most = float(np.abs(exponents).max(initial=1))
        size = float(np.clip((170 / max(len(characters), len(group.orders))) ** 2, 1, 100))
        colors: dict[str, Any] = {"c": exponents, "cmap": "coolwarm", "vmin": -most, "vmax": most}
        colors = {"color": INK} if group.is_boolean else colors
        dots = axes.scatter(rows, columns, s=size, marker="s", linewidths=0, **colors)
        if not group.is_boolean:
            axes.figure.colorbar(dots, ax=axes, label="exponent")
        axes.set(xlabel="character", ylabel="variable", xlim=(0.5, len(characters) + 0.5))
        return
    points = np.array([[*group.exponents(character), 0][:2] for character in characters], float)
    axes.scatter(
        points[:, 0], points[:, 1], color=INK, s=36 if len(characters) < 100 else 6, zorder=2
    )
    axes.grid(alpha=0.3)
    axes.margins(0.1)
    for index, axis in zip(range(len(group.orders)), (axes.xaxis, axes.yaxis)):
        axis.set_label_text(f"exponent of {spelling.monomial(((index, 1),))}", parse_math=False)
    if len(group.orders) == 1:
        axes.set_yticks([])


def _floats(matrix: Matrix) -> Array:
    total = np.zeros((matrix.rows, matrix.columns), complex)
    denominator = int(matrix.denominator)
    for power, part in matrix.parts.items():
        values = np.array([int(entry) / denominator for entry in part.entries()])
        total += values.reshape(total.shape) * np.exp(2j * np.pi * power / matrix.conductor)
    return total


def _gram(blocks: list[Block]) -> Array:
    """The blocks along the diagonal, thinned out if there are more rows than pixels."""
    order = sum(len(block.support) for block in blocks)
    step, start = -(-order // LARGEST_MATRIX), 0
    whole = np.zeros((-(-order // step),) * 2, complex)
    for block in blocks:
        if isinstance(block, Gram):
            gram = _floats(block.gram)
            if block.basis is not None:
                basis = _floats(block.basis)
                gram = basis.conj().T @ gram @ basis
        else:
            rows = _floats(block.rows)
            gram = rows.conj().T * [approximate(weight) for weight in block.weights] @ rows
        skip, first = -start % step, -(-start // step)
        kept = gram[skip::step, skip::step]
        whole[first : first + len(kept), first : first + len(kept)] = kept
        start += len(block.support)
    return whole


def _matrix(
    title: str, matrix: Array, support: list[Character], spelling: Spelling, axes: Axes
) -> None:
    sizes, edge = np.abs(matrix), len(support) - 0.5
    top = float(sizes.max()) or 1.0
    real, floor = float(np.abs(matrix.imag).max()) <= REAL_SHARE * top, top / 10**DECADES
    scale = Normalize(-top if real else 0, top)
    if len(support) > LABELLED:
        scale = SymLogNorm(floor * 10, vmin=-top, vmax=top) if real else LogNorm(floor, top)
    values, colors = (matrix.real, "RdBu") if real else (sizes, "Blues")
    image = axes.imshow(values, norm=scale, cmap=colors, extent=(-0.5, edge, edge, -0.5))
    bar = axes.figure.colorbar(image, ax=axes, label="entry" if real else "modulus", shrink=0.8)
    if isinstance(scale, SymLogNorm):
        bar.set_ticks([tick for tick in bar.get_ticks() if not 0 < abs(tick) < floor * 10])
    axes.set_title(title, fontsize=10)
    if len(support) <= LABELLED:
        names = [shortened(spelling.monomial(character), 24) for character in support]
        axes.set_yticks(range(len(support)), names, fontsize=7, parse_math=False)
        axes.set_xticks([])


def _words(lines: list[str], axes: Axes) -> None:
    text = "\n".join(fill(line, 70) for line in lines)
    axes.text(0.5, 0.5, text, ha="center", va="center", parse_math=False)
    axes.set_axis_off()
