"""The document around a theorem and its proof, and the note on how to check them."""

from hashlib import sha256

from ... import __version__
from ...checker.core.errors import InputError

_MOST_BASES, _MOST_DIGITS = 60, 4000
_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath,amsthm}
\newtheorem{theorem}{Theorem}
\begin{document}
% Paste from here. The text needs amsmath, amsthm and a theorem environment."""


def require_room(bases: int, digits: int = 0) -> None:
    if bases > _MOST_BASES:
        has, most = f"{bases} bases", _MOST_BASES
    elif digits > _MOST_DIGITS:
        has, most = f"a value of {digits} digits", _MOST_DIGITS
    else:
        return
    raise InputError(f"the theorem has {has}; a page holds {most}, so cite the certificate instead")


def document(statement: list[str], proof: list[str], source: bytes) -> str:
    lines = [
        _PREAMBLE,
        r"\begin{theorem}\sloppy",
        *statement,
        r"\end{theorem}",
        "",
        r"\begin{proof}\sloppy",
        *proof,
        *heading("The certificate"),
        "All numbers above come from the file with the SHA-256 hash",
        rf"\[ \mbox{{\footnotesize\texttt{{{sha256(source).hexdigest()}}}}}. \]",
        rf"The command \texttt{{exactpoa verify FILE}} of exactpoa~{__version__} checks that file",
        "in exact arithmetic, with no solver. That covers every calculation above, whether it is",
        "shown or said to be checked by machine.",
        r"\end{proof}",
        "% Paste up to here.",
        r"\end{document}",
    ]
    return "\n".join([*lines, ""])


def heading(title: str) -> list[str]:
    return ["", rf"\smallskip\noindent\emph{{{title}.}}"]
