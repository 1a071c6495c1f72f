"""Spots that are no inks of the picture: cut lines, varnish and white underbase."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from colortx.errors import ColortxError, listed
from colortx.measurements.spots import name_key

ASKED = "by --omit"
"""The reason for leaving out a spot that the user named."""

# The trade's words for each kind, in English, German, French, Spanish, Italian and Dutch, without spaces or accents.
_WORDS = {
    "a cut line": "cut|cutter|cutting|contour|die|knife|crease|creasing|fold|folding|score|scoring|perf|perforate"
    "|perforation|drill|glue|emboss|embossing|deboss|braille|dimensions?|stanz(?:e|en|ung)?|schnitt|schneide?|rille"
    "|rillung|falz|decoupe|rainage|troquel|corte|fustella|taglio|stans|snij",
    "varnish": "varnish|lacquer|coating|gloss|clear|primer|uv|lack|lackierung|vernis|barniz|vernice|lak",
    "white underbase": "white|underbase|underprint|weiss|blanc|blanco|bianco|wit",
}
# These words may stand beside those. RDG is Roland's prefix, and HPI is HP Indigo's.
_BESIDE = (
    "spot|ink|lines?|layer|plate|path|area|mask|form|outline|through|thru|kiss|half|partial|flood|matte?|opaque|base"
    "|under|over|top|back|coat|aqueous|rdg|hpi|linie|kontur|deck|glanz|relief|selectif|soutien|de|lijn|dek|[0-9]"
)
_ANY_WORD = "|".join([*_WORDS.values(), _BESIDE])
_LONGEST_NAME = 32  # letters


def finishing_kind(name: str) -> str | None:
    """What a spot is for, if its name is one that the trade uses for finishing. "Bright White" is an ink."""
    letters = re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name).casefold())
    if len(letters) > _LONGEST_NAME:
        return None
    for kind, words in _WORDS.items():
        if re.fullmatch(f"(?:{_BESIDE})*(?:{words})(?:{_ANY_WORD})*", letters):
            return kind
    return None


@dataclass(frozen=True)
class SpotChoice:
    """The spots that a user leaves out, and those that are to print whatever their names and layers say."""

    omit: Sequence[str] = ()
    print_spot: Sequence[str] = ()

    def __post_init__(self) -> None:
        for field in ("omit", "print_spot"):
            names = getattr(self, field)
            object.__setattr__(self, field, (names,) if isinstance(names, str) else tuple(map(str, names)))
        if both := [name for name in self.omit if self.prints(name)]:
            raise ColortxError(f"the spot {both[0]} is given to both --omit and --print-spot. Choose one.")

    def __bool__(self) -> bool:
        return bool(self.omit or self.print_spot)

    def prints(self, name: str) -> bool:
        """Whether the user asked for this spot."""
        return name_key(name) in map(name_key, self.print_spot)

    def reason_to_omit(self, name: str) -> str | None:
        if name_key(name) in map(name_key, self.omit):
            return ASKED
        return None if self.prints(name) else finishing_kind(name)

    def unmatched(self, names: Iterable[str]) -> str | None:
        """A sentence on the first spot that the user named and that is not among a job's `names`."""
        known = {name_key(name): name for name in names}
        for flag, wanted in (("--omit", self.omit), ("--print-spot", self.print_spot)):
            for name in wanted:
                if name_key(name) not in known:
                    own = f"Its spots are {listed(list(known.values()), 20)}." if known else "It has none."
                    return f"{flag} names {name}, and no layer that prints has such a spot. {own}"
        return None
