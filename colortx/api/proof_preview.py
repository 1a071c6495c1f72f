"""What the page in the browser shows of a job: its print and its proof, under D50 and under the customer's lamp."""

from colortx.api.simulate import plates_of
from colortx.colorimetry.difference import de00
from colortx.colorimetry.light import standard_light
from colortx.errors import in_silence, naming
from colortx.files import FilePath
from colortx.icc import lcms
from colortx.images.formats import TIFF
from colortx.images.image import Reading
from colortx.images.output import ImageOutput
from colortx.inputs.choices import LightChoice
from colortx.inputs.jobs import press_for
from colortx.inputs.printers import open_device, open_printer
from colortx.inputs.sources import Source
from colortx.inputs.viewing import Viewing
from colortx.models.model import Facts
from colortx.pipeline import stages
from colortx.pipeline.links import LinkChoice
from colortx.pipeline.matching import Match
from colortx.pipeline.opening import Opening, opened
from colortx.pipeline.work import run
from colortx.progress import starting
from colortx.proofing.appearance import Appearance
from colortx.proofing.links import LinkSettings
from colortx.reports.panels import tagged_png

_SIZE = 760  # pixels


def lender_for(image: FilePath, press: Source | None, proofer: Source, illuminant: FilePath) -> Source | None:
    """The one of two printers that has spectra, if the light needs them, and the other neither has nor borrows any."""
    sources = press_for(image, press), proofer
    ends = [open_printer(source) for source in sources]
    if any(end.recipe.lights.spectra_from for end in ends) or Viewing.of(LightChoice(illuminant)).is_standard:
        return None
    with in_silence():  # The proof gives these warnings.
        knowing = [source for source, end in zip(sources, ends, strict=True) if end.for_any_light.knows_lights]
    return knowing[0] if len(knowing) == 1 and isinstance(knowing[0], str) else None


class ProofPreview:
    """A small copy of one page, as it prints and as `proof` matches it.

    Attributes:
        linked: The link from the press to the proofer.
        lights: The names of the lights "d50" and "lamp".
    """

    def __init__(
        self, image: FilePath, press: Source | None, proofer: Source, lamp: LightChoice, reading: Reading
    ) -> None:
        choice = LinkChoice(LinkSettings("absolute"))
        match = Match(open_device(press_for(image, press)), open_device(proofer), None, lamp, choice)
        with opened(image, Opening(reading), match.to_press, match.press) as work:
            work = run(work, stages.shrink(_SIZE))
            ((ink, tints, _),) = plates_of(work, match.to_press, match.press, out_of_gamut=False)
            separate = stages.separate(match.to_press, match.press)
            finish = stages.finish(match.to_proofer, ImageOutput(), TIFF, shows_paper=True)
            values, _ = stages.values_of(run(work, separate, *match.onward, finish), 0)
        self.linked, viewing, spots = match.link.linked, match.link.viewing, work.spots
        printers = match.link.ends.press, match.link.ends.proofer
        before, after = (printer.ink_set for printer in printers)
        self._inks = {"print": (before, ink), "proof": (after, after.device_values(values))}
        self._spots, self._tints = list(spots), tints
        lights = {"d50": standard_light(), "lamp": viewing.light}
        self.lights, self._lab = {key: str(light) for key, light in lights.items()}, {}
        for key, light in lights.items():
            starting(f"Rendering under {light}", 0.8)
            with naming(image, warnings_too=True):
                self._lab[f"print-{key}"] = Appearance(printers[0], spots.values(), light, 1, True).lab(ink, tints)
                proofed = Appearance(printers[1], [], light, 1, True)
                self._lab[f"proof-{key}"] = proofed.lab(self._inks["proof"][1], tints[..., :0])

    def pictures(self) -> dict[str, bytes]:
        """A PNG for each view: print-d50, print-lamp, proof-d50 and proof-lamp."""
        return {view: tagged_png(lcms.on_screen(lab)) for view, lab in self._lab.items()}

    @property
    def views(self) -> list[str]:
        return list(self._lab)

    def reading(self, x: float, y: float, views: tuple[str, str]) -> Facts:
        """The inks and the Lab of two views at a place, which is 0-1 across and down, and their dE00."""
        height, width = self._tints.shape[:2]
        place, sides = (min(int(y * height), height - 1), min(int(x * width), width - 1)), []
        for view in views:
            inks, ink = self._inks[side := view.partition("-")[0]]
            spots = zip(self._spots, self._tints[place] * (side == "print"), strict=True)
            words = [inks.mix_name(ink[place]), *(f"{name} {100 * tint:.0f}" for name, tint in spots if tint)]
            sides.append({"ink": " ".join(words), "lab": self._lab[view][place].tolist()})
        return {"sides": sides, "de00": float(de00(*(self._lab[view][place] for view in views)))}
