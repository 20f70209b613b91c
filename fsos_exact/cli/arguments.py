"""The commands and their options, as one table. Reading a command line loads nothing else."""

from __future__ import annotations

import re
from argparse import ArgumentParser, HelpFormatter, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from typing import Any, NamedTuple

# No argument of a process can hold this character, so it can hide a leading minus sign.
_SHIELD = "\0"
_CLAIM = re.compile(r"-[\d.(]|(?!--[a-z-]+=)-.*(?:[<>≥≤]|\sfor\s)", re.DOTALL)
# The column at which the help of each option begins.
_HELP_COLUMN = 26


class Option(NamedTuple):
    """`key` is its attribute among the parsed arguments. A flag has no `value`."""

    names: str
    key: str
    value: str | None
    help: str
    type: type = str
    choices: tuple[str, ...] | None = None


class Command(NamedTuple):
    """`operand` names what it works on, and ends in dots if there may be several."""

    summary: str
    details: str = ""
    operand: str = ""
    operand_help: str = ""
    options: tuple[Option, ...] = ()


_KINDS = "claim, maxsat, maxcut, coloring, table, rows, bits, qubo, ising or opb"
_STATUSES = ("proved", "bounded", "refuted", "support-too-small")
_FORMATS = ("text", "latex", "squares", "coq", "lean")
_INPUTS = ("INPUT...", "A file, a folder, -, or a claim typed in place.")

_JSON = Option("--json", "json", None, "Print one JSON object a line for each input.")
_OUTPUT = (
    Option("-o --output", "output", "CERT", "Write the certificate; a folder for several inputs."),
    Option("--solution", "solution", "FILE", "Write the best point whole; - prints it."),
    _JSON,
    Option("--gzip", "gzip", None, "Compress the certificates in the -o folder."),
    Option("--force", "force", None, "Search again, and replace whatever -o holds."),
)
_READING = (
    Option("--as", "kind", "KIND", f"The input's kind: {_KINDS}."),
    Option("--group", "group", "6x4", "The group of a table, row-major."),
)
_CLAIMS = (
    Option("--at-least", "at_least", "B", "Claim that the cost, cut or values are at least B."),
    Option("--at-most", "at_most", "B", "Claim that the cost, cut or values are at most B."),
    Option("--colors", "colors", "K", "Claim that K colours are too few.", int),
)
_SEARCH = (
    Option("--method", "method", "NAME", "auto (default), or paper: the published algorithm."),
    Option("--solver", "solver", "NAME", "builtin (default), scs, or another that cvxpy finds."),
    Option("--support", "support", '"1, z"', "Use these characters only."),
    Option("--degree", "degree", "D", "Use the characters of degree at most D.", int),
    Option("--plain", "plain", None, "Give one identity, with no cases, or nothing."),
    Option("--time-limit", "time_limit", "SECONDS", "For each input (default 300).", float),
    Option("--seed", "seed", "N", "For the random choices (default 0).", int),
    Option("--effort", "effort", "0..3", "Trade time for a sparser proof (default 1).", int),
    Option("--memory", "memory", "GB", "For each input's search (default 4).", float),
)
_SPREAD = (
    Option("-j --jobs", "jobs", "N", "Spread the inputs over N processes.", int),
    Option("--scheduler", "scheduler", "ADDRESS", "Spread the work over a Dask cluster."),
)

COMMANDS = {
    "prove": Command(
        "Prove or refute claims.",
        "Exits 0 if proved, 1 if refuted, 3 if undecided, and 2 on bad input.",
        *_INPUTS,
        (*_OUTPUT, *_READING, *_CLAIMS, *_SEARCH, *_SPREAD),
    ),
    "bound": Command(
        "Enclose an optimum between certified bounds.",
        "That is the least value of an expression, table or QUBO, the least falsified weight of a "
        "formula, the largest cut, or the chromatic number. Exits 0 if bounded, 3 if not, and 2 on "
        "bad input.",
        *_INPUTS,
        (
            *_OUTPUT,
            *_READING,
            Option("--maximize", "maximize", None, "Enclose the largest value, not the least."),
            *_SEARCH,
            *_SPREAD,
        ),
    ),
    "check": Command(
        "Check certificates exactly, and say what each shows.",
        "Exits 0 if all are valid, 1 if one is wrong, and 2 if one is unreadable. A valid "
        "certificate may be a refutation.",
        "CERT...",
        "A certificate, a folder, or -.",
        (
            Option("--problem", "problem", "INPUT", "Require this input; a folder pairs them all."),
            Option("--expect", "expect", "STATUS", "Require one of %(choices)s.", str, _STATUSES),
            _JSON,
            *_READING,
            *_CLAIMS,
            *_SPREAD,
        ),
    ),
    "show": Command(
        "Check a certificate and print its proof.",
        "",
        "CERT",
        "A certificate, or -.",
        (
            Option("--format", "format", "NAME", "One of %(choices)s.", str, _FORMATS),
            Option("--full", "full", None, "Write out even a long proof."),
            Option("--plot", "plot", "FILE", "Also draw it, as .png, .svg or .pdf."),
        ),
    ),
    "routes": Command("Print the methods that a search tries, in order."),
}


class _Formatter(HelpFormatter):
    def __init__(self, prog: str) -> None:
        super().__init__(prog, max_help_position=_HELP_COLUMN)

    def add_usage(self, usage: Any, actions: Any, groups: Any, prefix: str | None = None) -> None:
        super().add_usage(usage, actions, groups, "Usage: " if prefix is None else prefix)


class _ListFormatter(_Formatter, RawDescriptionHelpFormatter):
    """It keeps the lines of the list of commands."""


def parse(arguments: Sequence[str]) -> Namespace:
    """`command` is None for --version. Help and malformed lines raise SystemExit."""
    if not arguments or arguments[0] not in COMMANDS:
        return _without_command(arguments)
    name, command = arguments[0], COMMANDS[arguments[0]]
    parser = ArgumentParser(
        f"fsos {name}",
        f"fsos {name} [OPTIONS] {command.operand}",
        f"{command.summary} {command.details}",
        formatter_class=_Formatter,
        allow_abbrev=False,
    )
    if command.operand:
        parser.add_argument(
            "operands", nargs="*", metavar=command.operand, help=command.operand_help
        )
    for option in command.options:
        valued = {"metavar": option.value, "type": option.type, "choices": option.choices}
        settings: dict[str, Any] = valued if option.value else {"action": "store_true"}
        parser.add_argument(*option.names.split(), dest=option.key, help=option.help, **settings)
    parsed, surplus = parser.parse_known_args(_unambiguous(arguments[1:], command))
    for argument in surplus:
        if argument.startswith("-") and argument != "-":
            parser.error(_unknown(argument.partition("=")[0], command))
    # Operands that stand after an option come back among the surplus.
    operands = [text.removeprefix(_SHIELD) for text in [*getattr(parsed, "operands", ()), *surplus]]
    if command.operand and not operands:
        parser.error(f"missing argument {command.operand}")
    if not command.operand.endswith("...") and len(operands) > bool(command.operand):
        parser.error(f"unexpected extra argument {operands[-1]!r}")
    return Namespace(**vars(parsed) | {"command": name, "operands": operands})


def _unambiguous(arguments: Sequence[str], command: Command) -> list[str]:
    """A claim, and the value of an option, may begin with a minus sign."""
    valued = {n: o.names.split()[-1] for o in command.options if o.value for n in o.names.split()}
    rewritten, rest = [], iter(arguments)
    for argument in rest:
        if argument == "--":
            rewritten += [_SHIELD + operand for operand in rest]
        elif argument in valued and (value := next(rest, None)) is not None:
            rewritten.append(f"{valued[argument]}={value}")
        else:
            rewritten.append(_SHIELD + argument if _CLAIM.match(argument) else argument)
    return rewritten


def _unknown(name: str, command: Command) -> str:
    from difflib import get_close_matches

    names = [name for option in command.options for name in option.names.split()]
    guesses = get_close_matches(name, names, 1)
    return f"no such option: {name!r}" + "".join(f" (did you mean {guess}?)" for guess in guesses)


def _without_command(arguments: Sequence[str]) -> Namespace:
    listing = "".join(f"\n  {name:8}{command.summary}" for name, command in COMMANDS.items())
    parser = ArgumentParser(
        "fsos",
        "fsos COMMAND [OPTIONS] ...",
        "Prove that a function is nonnegative, with a certificate that anyone can check\n"
        f"exactly.\n\ncommands:{listing}",
        'Try: fsos prove "x - x^2 >= 0 for x in [0, 1]" -o parabola.cert.json',
        formatter_class=_ListFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="store_true", help="Print the version.")
    if not arguments:
        parser.exit(2, parser.format_help())
    if not parser.parse_known_args(arguments[:1])[0].version:
        parser.error(f"{arguments[0]!r} is no command: the commands are {', '.join(COMMANDS)}")
    return Namespace(command=None)
