"""A document becomes files, through the templates. Nothing here imports sympy."""

import traceback
from collections.abc import Collection
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import jinja2
from markupsafe import Markup

from flumath.errors import Location, Problem, SpecError
from flumath.report.arrangement import Report, arrange, paths, slug
from flumath.report.document import Attachment, Document, Figure
from flumath.report.formats.base import Format, plain
from flumath.report.formats.columns import alignments
from flumath.report.formats.html import Html
from flumath.report.formats.latex import Latex
from flumath.report.formats.markdown import Markdown
from flumath.report.formats.pdf import Pdf
from flumath.resources import bundled

FORMATS: dict[str, type[Format]] = {"md": Markdown, "tex": Latex, "html": Html, "pdf": Pdf}
_BESIDE_A_FRAGMENT = ("preamble.tex", "values.tex", "references.bib")


@dataclass(frozen=True)
class Options:
    fragment: bool = False  # report.tex is for \input, with a preamble, values and a .bib beside it
    templates: Path | None = None  # a folder whose templates come before the bundled ones


def check(formats: Collection[str], options: Options) -> None:
    """Raise `SpecError` for what would stop `render`, before any work is done."""
    if "pdf" in formats and find_spec("typst") is None:
        hint = "install it with `pip install 'flumath[pdf]'`, or compile report.tex with TeX"
        raise SpecError(Problem("a PDF needs the package typst", hint=hint))
    if options.templates is None:
        return
    if not options.templates.is_dir():
        raise SpecError(Problem("the templates folder does not exist", Location(str(options.templates))))
    known = sorted(file.name for file in bundled("templates").iterdir())
    if not any((options.templates / name).is_file() for name in known):
        hint = f"name a file there {', '.join(known[:-1])} or {known[-1]}"
        raise SpecError(Problem("the folder holds no template", Location(str(options.templates)), hint))
    empty = Report("", "", "", (), {})
    for name in formats:
        _fill(FORMATS[name](empty, options.fragment), FORMATS[name].template, options)


def render(document: Document, formats: Collection[str], options: Options | None = None) -> dict[str, bytes]:
    """The contents of each file, by its path from the report's folder."""
    options = options or Options()
    report = arrange(document)
    files: dict[str, bytes] = {}
    for name in formats:
        form = FORMATS[name](report, options.fragment)
        text = _fill(form, form.template, options)
        text = form.with_font(text) if isinstance(form, Html) else text
        files[f"report.{name}"] = form.compile(text) if isinstance(form, Pdf) else text.encode()
        if isinstance(form, Latex) and options.fragment:
            files |= {file: _fill(form, f"{file}.j2", options).encode() for file in _BESIDE_A_FRAGMENT}
    places = paths(report)
    for block in report.blocks:
        if isinstance(block, Attachment) and {"md", "tex", "pdf"} & {*formats}:
            files[places[id(block)]] = block.content
        if isinstance(block, Figure) and "md" in formats:
            files[f"{places[id(block)]}.svg"] = block.svg
        if isinstance(block, Figure) and "tex" in formats and (block.tikz or block.pdf):
            extension = "tex" if block.tikz else "pdf"
            files[f"{places[id(block)]}.{extension}"] = block.tikz.encode() or block.pdf
    return files


def _fill(form: Format, name: str, options: Options) -> str:
    own = jinja2.FileSystemLoader(bundled("templates"))
    users = [jinja2.FileSystemLoader(options.templates, "utf-8-sig")] if options.templates else []
    environment = jinja2.Environment(
        *form.delimiters,
        loader=jinja2.ChoiceLoader([jinja2.PrefixLoader({"flumath": own}), *users, own]),
        autoescape=True,
        finalize=form.set,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    places = paths(form.report)
    environment.filters |= {
        "kind": lambda block: type(block).__name__.lower(),
        "number": lambda block: form.numbers[id(block)],
        "path": lambda block, *extension: Markup(".".join([places[id(block)], *extension])),
        "slug": lambda text: Markup(slug(text)),
        "plain": plain,
        "alignments": alignments,
    }
    try:
        return form.tidy(environment.get_template(name).render(report=form.report, format=form))
    except Exception as fault:
        if options.templates is None:
            raise
        raise SpecError(_template_problem(fault, options.templates)) from None


def _template_problem(fault: Exception, folder: Path) -> Problem:
    frames = [f for f in traceback.extract_tb(fault.__traceback__) if Path(f.filename).parent == folder]
    at = Location(frames[-1].filename, frames[-1].lineno or 0) if frames else Location(str(folder))
    if isinstance(fault, RecursionError):
        return Problem("the template extends itself", at, 'name the bundled one as "flumath/report.md.j2"')
    cause = f"there is no template {fault}" if isinstance(fault, jinja2.TemplateNotFound) else fault
    return Problem(f"the template cannot be used: {cause}", at)
