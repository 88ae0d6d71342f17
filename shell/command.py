"""One command, from its words to its exit code."""

from __future__ import annotations

import sys
from collections.abc import Sequence

from ..errors import PolSeaError
from ..version import VERSION
from .flags import Declaration, Misuse, arguments_of, declaration_of, wording_for
from .help import help_of, overview
from .terminal import Terminal, say

DONE, FAILED, MISUSED, PARTLY_DONE = range(4)
_SIGNALLED = 128
_HELP, _QUIET = {"-h", "--help"}, {"-q", "--quiet"}


def run(command: Sequence[str]) -> int:
    words = [word for word in command if word not in _HELP | _QUIET]
    if words == ["--version"]:
        return _shown(f"PolSea {VERSION}")
    if not words:
        return _shown(overview())
    try:
        declaration = declaration_of(words[0])
    except Misuse as error:
        say(f"Error: {error}", sys.stderr)
        return MISUSED
    if _HELP.intersection(command):
        return _shown(help_of(declaration))
    terminal = Terminal(wording_for(declaration.name()), bool(_QUIET.intersection(command)))
    try:
        code = _carry_out(declaration, words[1:], terminal)
    except PolSeaError as error:
        message = terminal.worded(str(error))
        say(message if terminal.signal else f"Error: {message}", sys.stderr)
        code = MISUSED if isinstance(error, Misuse) else FAILED
    return _SIGNALLED + terminal.signal if terminal.signal else code


def _shown(text: str) -> int:
    say(text, sys.stdout)
    return DONE


def _carry_out(declaration: Declaration, words: Sequence[str], terminal: Terminal) -> int:
    arguments = arguments_of(declaration, words)
    with terminal.listening():
        result = declaration.workflow(**arguments, monitor=terminal)
    for written in result.outputs.values():
        terminal.info(f"Wrote {written.path}")
    return PARTLY_DONE if result.failures else DONE
