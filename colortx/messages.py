"""An error, a warning or a note as data, which each interface puts into its own words.

A message's text names an option by its flag, such as --ink-limit. That is a mark, which `Message.worded` replaces.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

Wording = Callable[[str], str]
"""Turns an option's flag, with any number that follows it, into what an interface calls that option."""

_COMMAND_OR_FLAG = re.compile(r"`[^`]*`|(?<![^\s(])--[a-z][a-z0-9-]*(?![\w/-]|\.\w)(?: \d+\b)?")
_KEYWORDS = {"from": "source"}  # Any other option's keyword is its flag, with underscores.


def keyword_of(flag: str) -> str:
    name = flag.split()[0].removeprefix("--").removeprefix("no-")
    return _KEYWORDS.get(name, name.replace("-", "_"))


def as_flag(flag: str) -> str:
    """The wording of the command line."""
    return flag


def as_keyword(flag: str) -> str:
    """The wording of Python."""
    return f"{keyword_of(flag)}={'False' if flag.startswith('--no-') else flag.partition(' ')[2]}"


@dataclass(frozen=True)
class Message:
    """One thing to tell the user.

    Attributes:
        text: Whole sentences, with the cause and the remedy.
        files: The files that it is about, from the outermost in. They are shown in front of the text.
        fault: The keyword of the option whose value is wrong, if the text does not name it by its flag.
        subject: For a note on a method or an assumption, its heading. It is None for a warning or an error.
    """

    text: str
    files: tuple[str, ...] = ()
    fault: str | None = None
    subject: str | None = None

    @property
    def options(self) -> list[str]:
        """The keywords of the options that it is about."""
        flags = (found for found in _COMMAND_OR_FLAG.findall(self.text) if found.startswith("--"))
        return [*filter(None, [self.fault]), *map(keyword_of, flags)]

    def worded(self, wording: Wording) -> str:
        """The whole message. A command that it quotes stays as it is."""
        text = _COMMAND_OR_FLAG.sub(lambda found: found[0] if "`" in found[0] else wording(found[0]), self.text)
        return ": ".join([*self.files, text])


def warnings_in(messages: Iterable[Message], wording: Wording) -> list[str]:
    return list(dict.fromkeys(message.worded(wording) for message in messages if message.subject is None))


def notes_in(messages: Iterable[Message], wording: Wording) -> dict[str, list[str]]:
    """The notes' sentences by their subject."""
    notes: dict[str, list[str]] = {}
    for message in messages:
        if message.subject is not None:
            notes.setdefault(message.subject, []).append(message.worded(wording))
    return notes
