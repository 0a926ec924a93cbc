"""The command line. It imports next to nothing until it knows what is asked."""

import argparse
import math
from collections.abc import Sequence
from importlib import import_module

from flumath import __version__
from flumath.commands import signals
from flumath.errors import Problem, SpecError, failure
from flumath.running import streams

DEFAULT_TIME_LIMIT = 120.0


def main(arguments: Sequence[str] | None = None) -> int:
    """The exit status. 1 is for a result alone, so every failure gives 2."""
    streams.prepare()
    try:
        with signals.handled(signals.stop):
            return _run(arguments)
    except signals.Stopped as stopped:
        return stopped.status
    except streams.OutputFailed as fault:
        if isinstance(fault.__cause__, BrokenPipeError):  # as with `| head`
            return 141
        streams.message(f"error: cannot write to standard output: {fault}")
    except SpecError as error:
        streams.message(str(error))
    except Exception as fault:
        streams.message(str(Problem(failure(fault))))
    return 2


def _run(arguments: Sequence[str] | None) -> int:
    try:
        options = _parser().parse_args(arguments)
    except SystemExit as leaving:  # argparse has printed the help or an error, and not flushed it
        (streams.message if leaving.code else streams.output)("", end="")
        raise
    module, function = options.run.split(".")
    status: int = getattr(import_module(f"flumath.commands.{module}"), function)(options)
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="flumath",
        description="Derive, prove and check the analysis of a compartmental epidemic model.",
        epilog="To begin: flumath init model.yaml; flumath derive model.yaml",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"flumath {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, run: str, summary: str) -> argparse.ArgumentParser:
        found = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        found.set_defaults(run=run)
        return found

    derive = command("derive", "analyse.derive", "analyse a model and write its report")
    check = command("check", "analyse.check", "check a spec's claims; exit 1 if one is wrong")
    show = command("show", "analyse.show", "print one quantity")
    for each in (derive, check):
        each.add_argument("specs", nargs="+", metavar="SPEC", help="a YAML spec or an SBML file")
        each.add_argument("--json", action="store_true", help="print the result as JSON and write no file")
    check.add_argument(
        "--strict", action="store_true", help="exit 3 if a claim is undecided, or a spec has no claims"
    )
    show.add_argument("spec", metavar="SPEC", help="a YAML spec or an SBML file")
    show.add_argument("quantity", metavar="QUANTITY", help="such as R0, endemic.I or 'sensitivity(R0, beta)'")
    notations = ("text", "latex", "python", "r", "matlab", "value")
    show.add_argument(
        "--as", dest="notation", type=str.lower, choices=notations, default="text", help="default: text"
    )
    for each in (derive, check, show):
        each.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="change a value")
        each.add_argument("--scenario", metavar="NAME", help="use a scenario's values")
        each.add_argument(
            "--time-limit",
            type=_seconds,
            default=DEFAULT_TIME_LIMIT,
            metavar="SECONDS",
            help="for each spec; what is left then is listed as skipped (default: %(default).0f)",
        )
    derive.add_argument("-o", "--output", metavar="DIR", help="default: reports/<spec name>")
    derive.add_argument(
        "--format", default="md,tex", metavar="LIST", help="of md,tex,html,pdf,csv (default: md,tex)"
    )
    derive.add_argument("--sections", metavar="LIST", help="only these sections of the report")
    derive.add_argument(
        "--fragment", action="store_true", help=r"write report.tex for \input into a manuscript"
    )
    derive.add_argument(
        "--templates", metavar="DIR", help="a folder of templates that override the bundled ones"
    )

    paper = command("import", "write.import_model", "print a spec made from a paper's source or from SBML")
    paper.add_argument(
        "file", nargs="?", default="-", metavar="FILE", help="LaTeX, Markdown or SBML; - is standard input"
    )
    paper.add_argument("--system", type=int, metavar="N", help="which of a paper's systems, counting from 1")
    init = command("init", "write.init", "write a commented spec to start from")
    init.add_argument(
        "file", nargs="?", default="model.yaml", metavar="FILE", help="default: model.yaml; - prints it"
    )
    init.add_argument("--example", metavar="NAME", help="a bundled paper's spec instead, such as kumar-2017")
    return parser


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds < math.inf:
        raise argparse.ArgumentTypeError(f"`{text}` is not a positive number of seconds")
    return seconds
