"""Version 0.1.0 kept no list of the files that it wrote, so its files are known by their contents.

The patterns describe what that version wrote, and must not follow later changes to the reports.
"""

import re
import zlib
from contextlib import suppress
from fnmatch import fnmatchcase

_HEADINGS = (
    "Findings|In brief|Notation|The model|Queries about the equations|Well-posedness|"
    "The disease-free equilibrium|The next-generation matrix|The (basic|periodic) reproduction number|"
    "Control thresholds|Equilibria with infection|Linearisation|Existence and stability|Invasion numbers|"
    "The bifurcation at the threshold|Sensitivity|Dependence on the parameters|Uncertainty|Simulation|"
    "The differential transform|Optimal control|What was skipped|References"
)
_PHRASES = (  # every section has one of these
    r"\}_ \{|checked, as transcribed|\nThe model( has \d+ states\. It)? is\n\n\$\$|may be slips in the model|"
    r"\n\*\*(Theorem|\w+ statement|Table|Figure) 1\.?\*\*|With no infection|van den Driessche and Watmough|"
    r"equilibrium with infection|other with infection|Routh–Hurwitz conditions for the former|"
    r"normalised sensitivity index|By Pontryagin's principle|Write each state as|These steps were not comp"
)
_ADDITION = rf"\n## (?!({_HEADINGS})\n)|\n## References\n\n.*\n(?!- ).+"  # to be kept: the user wrote it
_MARKDOWN = rf"(?!.*({_ADDITION}))(?=.*({_PHRASES}))# .*\n## .*"
# A long table of numbers that have at most ten digits, and some of them that many.
_SOLUTION = r"([^,\n]+,)?t,[^\n]+\n(?=.*[1-9](\.?\d){9})(?!.*[1-9](\.?\d){10})([-+.,\dnaife]+\n){100,}"

# A pattern of names, and a regular expression for the whole of such a file. The first name to fit counts.
_CONTENTS = {
    "report.md": _MARKDOWN,
    "report.tex": r"(\\documentclass|% In the manuscript: ).*\n\\allowdisplaybreaks\\sloppy"
    r"\\setlength\{\\abovedisplayshortskip\}\{5pt plus 2pt\}\n.*\\(end\{document\}|endgroup)\n",
    "report.html": r'<!DOCTYPE html>\n.*<nav aria-label="Contents">\n<ol>\n.*</main>\n<script>.*</html>\n',
    "report.pdf": r"(?!.*/CreationDate)(?=.*/Creator ?\(Typst )%PDF.*\+NewCM10-.*",
    "preamble.tex": r"% What a flumath report needs\..*\{\\par\\addvspace\{\\medskipamount\}\}\n\\fi\n",
    "values.tex": r"% \\flumathvalue\{R0\} is the number([^\n]*\n){5}(\\expandafter[^\n]* flumath:[^\n]*\n)*",
    "references.bib": r"% The methods that the report cites\.\n(\n@\w+\{flumath:[^@]*\n\}\n)*",
    "figures/flow-diagram.tex": r"% Needs \\usepackage\{tikz\} and .*\\end\{tikzpicture\}%\n",
    "figures/flow-diagram.svg": r"<svg [^>]* font-family=\"'STIX Two Text', 'Times New Roman', 'Libertinus.*",
    "figures/*.svg": r'<\?xml [^>]*><svg [^>]*><path d="M0 [^>]*style="fill:#ffffff"/>.*</defs></svg>\s*',
    "figures/*.pdf": r"%PDF-1\.4\n1 0 obj\n<</Type/Catalog/Pages 2 0 R>>\n.*/Resources<<>>/Contents 4 0 R.*",
    "data/certificate-*": r'\[\{"claim":".*"lemmas":\[\{.*\]\n',
    "data/parameters.csv": r"name,value,description\n([^\n]*\n){60,}",
    "data/equilibria.csv": r"state(,(disease-free|boundary|endemic)( \d+)?)+\n.*",
    "data/sensitivity.csv": r"parameter,index\n([^\n]*\n){30,}",
    "*.csv": _SOLUTION,
}


def looks_like_ours(name: str, content: bytes) -> bool:
    """`name` is the file's path from the report's folder."""
    if name.endswith(".gz"):
        with suppress(zlib.error):
            content = zlib.decompress(content, wbits=31)
    pattern = next((pattern for names, pattern in _CONTENTS.items() if fnmatchcase(name, names)), None)
    text = content.decode("utf-8", "replace").replace("\r\n", "\n")
    return pattern is not None and re.fullmatch(pattern, text, re.DOTALL) is not None
