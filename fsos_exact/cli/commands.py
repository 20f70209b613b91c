"""The commands and their options."""

import io
import sys
from collections.abc import Sequence
from enum import StrEnum
from typing import Annotated, Any

import typer

from ..request import Reading, Search
from ..trusted.certificate import Status
from . import runs
from .arguments import Command
from .exits import Exit
from .runs import Output, Spread
from .start import started
from .terminal import write

app = typer.Typer(
    help="Prove that a function is nonnegative, with a certificate that anyone can check exactly.",
    epilog='Try: fsos prove "x - x^2 >= 0 for x in [0, 1]" -o parabola.cert.json',
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    # Without a plain default, typer would load pydantic to validate an absent --help.
    context_settings={"help_option_names": ["-h", "--help"], "default_map": {"help": False}},
)


class Expected(StrEnum):
    PROVED = "proved"
    BOUNDED = "bounded"
    REFUTED = "refuted"
    SUPPORT_TOO_SMALL = "support-too-small"


class Style(StrEnum):
    TEXT = "text"
    LATEX = "latex"
    SQUARES = "squares"
    COQ = "coq"
    LEAN = "lean"


def _option(names: str, metavar: str | None, text: str) -> Any:
    return typer.Option(*names.split(), metavar=metavar, help=text, show_default=False)


Inputs = Annotated[
    list[str],
    typer.Argument(metavar="INPUT...", help="A file, a folder, -, or a claim typed in place."),
]
Target = Annotated[
    str | None,
    _option("-o --output", "CERT", "Write the certificate here; a folder for several inputs."),
]
Json = Annotated[bool, _option("--json", None, "Print one JSON object a line for each input.")]
Kind = Annotated[
    str | None,
    _option(
        "--as", "KIND", "claim, maxsat, maxcut, coloring, table, rows, bits, qubo, ising or opb."
    ),
]
Orders = Annotated[str | None, _option("--group", "6x4", "The group of a table, row-major.")]
AtLeast = Annotated[
    str | None, _option("--at-least", "B", "Claim that the cost, cut or values are at least B.")
]
AtMost = Annotated[
    str | None, _option("--at-most", "B", "Claim that the cost, cut or values are at most B.")
]
Colors = Annotated[int | None, _option("--colors", "K", "Claim that K colours are too few.")]
Method = Annotated[
    str | None, _option("--method", "NAME", "auto (default), or paper: the published algorithm.")
]
Solver = Annotated[
    str | None, _option("--solver", "NAME", "builtin (default), scs, or another that cvxpy finds.")
]
Support = Annotated[str | None, _option("--support", '"1, z"', "Use these characters only.")]
Degree = Annotated[int | None, _option("--degree", "D", "Use the characters of degree at most D.")]
TimeLimit = Annotated[
    float | None, _option("--time-limit", "SECONDS", "For each input's search (default 300).")
]
Seed = Annotated[int | None, _option("--seed", "N", "For the random choices (default 0).")]
Effort = Annotated[
    int | None, _option("--effort", "0..3", "Trade time for a sparser proof (default 1).")
]
Memory = Annotated[float | None, _option("--memory", "GB", "For each input's search (default 4).")]
Jobs = Annotated[int | None, _option("--jobs -j", "N", "Spread the inputs over N processes.")]
Scheduler = Annotated[
    str | None, _option("--scheduler", "ADDRESS", "Spread inputs, or one's subtrees, over Dask.")
]
Gzip = Annotated[bool, _option("--gzip", None, "Compress the certificates in the -o folder.")]
Force = Annotated[bool, _option("--force", None, "Search again, and replace whatever -o holds.")]
Plain = Annotated[bool, _option("--plain", None, "Give one identity, with no cases, or nothing.")]
Maximize = Annotated[bool, _option("--maximize", None, "Enclose the largest value, not the least.")]
Solution = Annotated[
    str | None, _option("--solution", "FILE", "Write the best point whole; - prints it.")
]


def _print_version(asked: bool) -> None:
    if asked:
        from .. import __version__

        write([f"fsos {__version__}\n"])
        raise typer.Exit


@app.callback()
def _root(
    version: bool = typer.Option(
        False, "--version", callback=_print_version, is_eager=True, help="Print the version."
    ),
) -> None:
    """Only declares --version. As a plain bool, not Annotated, it does not load pydantic."""


@app.command(cls=Command)
def prove(
    inputs: Inputs,
    output: Target = None,
    solution: Solution = None,
    as_json: Json = False,
    kind: Kind = None,
    group: Orders = None,
    at_least: AtLeast = None,
    at_most: AtMost = None,
    colors: Colors = None,
    method: Method = None,
    solver: Solver = None,
    support: Support = None,
    degree: Degree = None,
    plain: Plain = False,
    time_limit: TimeLimit = None,
    seed: Seed = None,
    effort: Effort = None,
    memory: Memory = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    gzip: Gzip = False,
    force: Force = False,
) -> None:
    """Prove or refute claims.

    Exits 0 if proved, 1 if refuted, 3 if undecided, and 2 on bad input.
    """
    reading = Reading(kind, group, at_least, at_most, colors)
    search = Search(
        method, solver, support, degree, time_limit, seed, effort, memory, plain or None
    )
    where = Output(output, gzip, force, solution, as_json), Spread(jobs, scheduler)
    raise typer.Exit(runs.search_inputs("prove", inputs, reading, search, *where, started()))


@app.command(cls=Command)
def bound(
    inputs: Inputs,
    output: Target = None,
    solution: Solution = None,
    as_json: Json = False,
    kind: Kind = None,
    group: Orders = None,
    maximize: Maximize = False,
    method: Method = None,
    solver: Solver = None,
    support: Support = None,
    degree: Degree = None,
    plain: Plain = False,
    time_limit: TimeLimit = None,
    seed: Seed = None,
    effort: Effort = None,
    memory: Memory = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    gzip: Gzip = False,
    force: Force = False,
) -> None:
    """Enclose an optimum between certified bounds.

    That is the least value of an expression, table or QUBO, the least falsified weight of a
    formula, the largest cut, or the chromatic number. Exits 0 if bounded, 3 if not, and 2 on bad
    input.
    """
    reading = Reading(kind, group, maximize=maximize)
    search = Search(
        method, solver, support, degree, time_limit, seed, effort, memory, plain or None
    )
    where = Output(output, gzip, force, solution, as_json), Spread(jobs, scheduler)
    raise typer.Exit(runs.search_inputs("bound", inputs, reading, search, *where, started()))


@app.command(cls=Command)
def check(
    certificates: Annotated[
        list[str], typer.Argument(metavar="CERT...", help="A certificate, a folder, or -.")
    ],
    problem: Annotated[
        str | None, _option("--problem", "INPUT", "Require this input; a folder pairs them all.")
    ] = None,
    expect: Annotated[Expected | None, _option("--expect", None, "Require this status.")] = None,
    as_json: Json = False,
    kind: Kind = None,
    group: Orders = None,
    at_least: AtLeast = None,
    at_most: AtMost = None,
    colors: Colors = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Check certificates exactly, and say what each shows.

    Exits 0 if all are valid, 1 if one is wrong, and 2 if one is unreadable. A valid certificate
    may be a refutation.
    """
    from .checking import check_certificates

    reading, spread = Reading(kind, group, at_least, at_most, colors), Spread(jobs, scheduler)
    status = None if expect is None else Status(expect.value)
    raise typer.Exit(check_certificates(certificates, problem, reading, status, spread, as_json))


@app.command(cls=Command)
def show(
    certificate: Annotated[str, typer.Argument(metavar="CERT", help="A certificate, or -.")],
    style: Annotated[Style, _option("--format", None, "The default is text.")] = Style.TEXT,
    full: Annotated[bool, _option("--full", None, "Write out even a long proof.")] = False,
    plot: Annotated[
        str | None, _option("--plot", "FILE", "Also draw it, as .png, .svg or .pdf.")
    ] = None,
) -> None:
    """Check a certificate and print its proof."""
    raise typer.Exit(runs.show_certificate(certificate, style.value, full, plot))


@app.command(cls=Command)
def routes() -> None:
    """Print the methods that a search tries, in order, with their shares of the time."""
    from ..search.plan import table

    write([table(), "\n"])


def dispatch(arguments: Sequence[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        typer.main.get_command(app).main(list(arguments), prog_name="fsos")
    except SystemExit as end:
        return end.code if isinstance(end.code, int) else Exit.CRASH
    return Exit.CRASH
