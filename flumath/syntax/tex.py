r"""The vocabulary of TeX that specs, manuscripts and reports share.

Each command is listed once, in its usual spelling. `SYNONYMS` leads the other spellings to it, and the
scanner applies that table, so no other code needs to know that `\dfrac` is `\frac`.
"""


def commands(names: str) -> list[str]:
    return ["\\" + name for name in names.split()]


def _symbols(kind: str, pairs: str) -> dict[str, tuple[str, str]]:
    words = pairs.split()
    return {tex: (kind, character) for tex, character in zip(words[::2], words[1::2], strict=True)}


_SMALL_GREEK = r"""\alpha α \beta β \gamma γ \delta δ \epsilon ϵ \varepsilon ε \zeta ζ \eta η \theta θ
    \vartheta ϑ \iota ι \kappa κ \lambda λ \mu μ \nu ν \xi ξ \pi π \varpi ϖ \rho ρ \varrho ϱ \sigma σ
    \varsigma ς \tau τ \upsilon υ \phi ϕ \varphi φ \chi χ \psi ψ \omega ω"""
_CAPITAL_GREEK = (
    r"\Gamma Γ \Delta Δ \Theta Θ \Lambda Λ \Xi Ξ \Pi Π \Sigma Σ \Upsilon Υ \Phi Φ \Psi Ψ \Omega Ω"
)
_ORDINARY = r"""\infty ∞ \nabla ∇ \dots … \cdots ⋯ \vdots ⋮ \ddots ⋱ \top ⊤ \prime ′ ' ′ / / \% % \# # | |
    \| ‖ \emptyset ∅ \forall ∀ \exists ∃ \square □ \checkmark ✓ \dagger † ! ! ? ? \surd √ \_ _ \& &"""
_BINARY = r"""+ + - − * ∗ \star ⋆ \pm ± \mp ∓ \times × \cdot ⋅ \div ÷ \circ ∘ \cup ∪ \cap ∩ \setminus ∖
    \wedge ∧"""
_RELATIONS = r"""= = < < > > : : \le ≤ \ge ≥ \ne ≠ \approx ≈ \equiv ≡ \sim ∼ \simeq ≃ \in ∈ \notin ∉
    \subset ⊂ \subseteq ⊆ \to → \leftarrow ← \leftrightarrow ↔ \mapsto ↦ \Rightarrow ⇒ \Leftarrow ⇐
    \Leftrightarrow ⇔ \implies ⟹ \iff ⟺ \ll ≪ \gg ≫ \mid ∣ \uparrow ↑ \downarrow ↓ \nearrow ↗ \searrow ↘
    \propto ∝"""
FUNCTIONS = commands(
    "exp ln log sin cos tan sinh cosh tanh arcsin arccos arctan max min sup inf lim limsup liminf det arg "
    "deg dim ker Pr"
)

SYMBOLS = {
    **_symbols("letter", _SMALL_GREEK + r" \ell ℓ \partial ∂"),
    **_symbols("upright", f"{_CAPITAL_GREEK} {_ORDINARY}"),
    **_symbols("binary", _BINARY),
    **_symbols("relation", _RELATIONS),
    **_symbols("punctuation", ", , ; ; . ."),
    **_symbols("open", r"( ( [ [ \{ { \lbrace { \langle ⟨ \lvert | \lVert ‖ \lfloor ⌊ \lceil ⌈"),
    **_symbols("close", r") ) ] ] \} } \rbrace } \rangle ⟩ \rvert | \rVert ‖ \rfloor ⌋ \rceil ⌉"),
    **_symbols("large", r"\sum ∑ \prod ∏ \int ∫"),
    **{command: ("function", command[1:]) for command in FUNCTIONS},
}
"""Each symbol's part in a formula, and the character that shows it."""
COMMANDS = {character: tex for tex, (_, character) in reversed(SYMBOLS.items()) if not character.isascii()}
"""For a character outside ASCII, the command that sets it."""
GREEK = tuple(command[1:] for command in f"{_SMALL_GREEK} {_CAPITAL_GREEK}".split()[::2])
"""The Greek letters that have a command, in alphabetical order, small before capital."""

ROW = r"\\"
OPENING, CLOSING = ("(", "[", r"\{"), (")", "]", r"\}")
SPACES = {r"\,": 0.17, r"\:": 0.22, r"\;": 0.28, "\\ ": 0.33, "~": 0.33, r"\quad": 1.0, r"\qquad": 2.0}  # ems
ACCENTS = {r"\hat": "\u0302", r"\tilde": "\u0303", r"\bar": "\u0304", r"\dot": "\u0307", r"\ddot": "\u0308"}
SCRIPT_FONTS = commands("mathcal mathfrak mathbb")
WORD_FONTS = commands(
    "mathrm mathit mathsf mathtt operatorname text"
)  # several letters in these are one word
FONTS = (*SCRIPT_FONTS, *WORD_FONTS, r"\mathbf", r"\mathnormal")

SIZES = {*commands("left right middle")}
SIZES |= {f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")}
STYLES = set(
    commands(
        "displaystyle textstyle scriptstyle limits nolimits rm it bf sf tt cal boldmath tiny scriptsize "
        "footnotesize small normalsize large Large hline allowbreak displaybreak protect relax strut "
        "mathstrut smallskip medskip bigskip noindent centering ! /"
    )
)
"""Commands that change only how a formula looks."""
ASIDES = set(commands("color vspace phantom hphantom vphantom noalign cite citep citet footnote"))
"""Commands whose argument is no part of the formula."""

_VARIANTS = {"-": "−–—‐‑‒﹣", "*": "•∗⁎", "⋅": "·∙", "×": "✕⨯", "/": "÷∕⁄", "'": "’′ʹ´", "^": "ˆ", "Δ": "∆"}
_VARIANTS |= {"≤": "⩽≦", "≥": "⩾≧"}
USUAL_CHARACTER = {other: usual for usual, others in _VARIANTS.items() for other in others}
_OTHER_SPELLINGS = {  # the usual spelling comes first in each group
    *(r"\frac \dfrac \tfrac \cfrac \nicefrac \sfrac", r"\\ \cr \newline", r"\nonumber \notag"),
    *(r"\, \thinspace", r"\: \>", r"~ \enspace \space", r"\quad \hfill"),
    *(r"\{ \lbrace", r"\} \rbrace", r"[ \lbrack", r"] \rbrack", r"| \vert", r"\| \Vert"),
    *(r"< \lt", r"> \gt", r"\le \leq \leqslant <=", r"\ge \geq \geqslant >=", r"\ne \neq"),
    *(r"\equiv \coloneqq \eqqcolon \triangleq \doteq := =:", r"\to \rightarrow", r"\wedge \land"),
    *(r"* \ast \star \* ⋆", r"\cdot \cdotp \bullet", r"' \prime ′", r"\dagger \dag"),
    *(r"\dots \ldots \dotsc \dotsb", r"\bar \overline", r"\hat \widehat", r"\tilde \widetilde", r"\dot \Dot"),
    *(r"\mathcal \mathscr", r"\mathbf \boldsymbol \bm \pmb"),
    r"\text \textrm \textit \textbf \textsf \texttt \textsc \textup \textnormal \emph \mbox \hbox",
    r"\text \intertext \shortintertext",
}
SYNONYMS = {character: command for character, command in COMMANDS.items() if not character.isalpha()}
SYNONYMS |= {other: usual for usual, *others in map(str.split, _OTHER_SPELLINGS) for other in others}
SYNONYMS |= {rf"\up{letter}": "\\" + letter for letter in GREEK} | {"\\\n": "\\ ", "\\\t": "\\ "}


def any_of(*usual: str) -> str:
    """A regular expression for these commands and all their synonyms."""
    others = (other for other in SYNONYMS if SYNONYMS[other] in usual and other[1:].isalpha())
    names = sorted((command[1:] for command in (*usual, *others)), key=lambda name: (-len(name), name))
    return rf"\\(?:{'|'.join(names)})"
