"""Pictures of a cut and of a tree of steps."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ..trusted.statement import Cut
from ..trusted.step import Step
from .values import counted

# Up to this many vertices, each is numbered.
NUMBERED = 40
# Only the top of a larger tree is drawn.
MOST_STEPS = 3000


def draw_cut(graph: Cut, sides: Sequence[object], axes: Axes) -> None:
    """The two sides as arcs of a circle that face each other."""
    places = np.zeros((graph.size, 2))
    for side, sign in ((0, -1), (1, 1)):
        members = [vertex for vertex, own in enumerate(sides) if own == side]
        angles = np.linspace(1, -1, len(members) + 2)[1:-1] * 1.25
        places[members] = np.stack([sign * (0.25 + np.cos(angles)), np.sin(angles)], axis=1)
    faint = float(np.clip(12 / np.sqrt(len(graph.edges) + 1), 0.04, 0.9))
    for crossing, color, label in ((True, "tab:blue", "cut"), (False, "tab:red", "not cut")):
        edges = [
            (a - 1, b - 1, w)
            for a, b, w in graph.edges
            if (sides[a - 1] != sides[b - 1]) == crossing
        ]
        styles = ["-" if weight >= 0 else ":" for _, _, weight in edges] or ["-"]
        lines = [places[[a, b]] for a, b, _ in edges]
        axes.add_collection(
            LineCollection(lines, colors=color, alpha=faint, linewidths=1, linestyles=styles)
        )
        axes.plot([], [], color=color, label=f"{counted(len(edges), 'edge')} {label}")
    numbered = graph.size <= NUMBERED
    axes.scatter(
        places[:, 0],
        places[:, 1],
        s=130 if numbered else 8,
        color="white",
        edgecolors="black",
        zorder=2,
    )
    for vertex, place in enumerate(places if numbered else (), 1):
        axes.text(place[0], place[1], str(vertex), ha="center", va="center", fontsize=7)
    dotted = any(weight < 0 for _, _, weight in graph.edges)
    axes.set_title("The cut" + "; dotted edges are negative" * dotted, fontsize=10)
    axes.legend(fontsize=8, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False)
    axes.set_axis_off()


def draw_tree(root: Step, axes: Axes) -> None:
    """Steps by depth, coloured by rule. A step stands over the middle of its children."""
    steps, parents, depths = [root], [0], [0]
    for index, step in enumerate(steps):
        if len(steps) + len(step.children) > MOST_STEPS:
            break
        steps += step.children
        parents += [index] * len(step.children)
        depths += [depths[index] + 1] * len(step.children)
    widths = np.zeros(len(steps))
    for index in reversed(range(len(steps))):
        widths[index] = max(widths[index], 1)
        widths[parents[index]] += widths[index] if index else 0
    starts, taken = np.zeros(len(steps)), np.zeros(len(steps))
    for index, parent in list(enumerate(parents))[1:]:
        starts[index] = starts[parent] + taken[parent]
        taken[parent] += widths[index]
    places = np.stack([starts + widths / 2, -np.array(depths)], axis=1)
    lines = [places[[parent, index]] for index, parent in enumerate(parents)]
    axes.add_collection(LineCollection(lines, colors="grey", linewidths=0.7, zorder=1))
    for rule in dict.fromkeys(step.rule for step in steps):
        chosen = places[[step.rule == rule for step in steps]]
        axes.scatter(
            chosen[:, 0],
            chosen[:, 1],
            s=float(np.clip(2000 / len(steps), 4, 60)),
            label=rule,
            zorder=2,
        )
    total = sum(1 for _ in root.steps())
    shown = f"The first {len(steps):,} of " * (len(steps) < total)
    axes.set_title(shown + counted(total, "step"), fontsize=10)
    axes.legend(fontsize=8, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False)
    axes.set_axis_off()
