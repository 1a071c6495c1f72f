"""verify: a measured proof against its reference."""

from dataclasses import asdict
from typing import Unpack

import numpy as np

from colortx.api.public import public
from colortx.arrays import Floats, Indices
from colortx.colorimetry.difference import de00
from colortx.errors import ColortxError, naming
from colortx.files import check_output, write_bytes
from colortx.inputs import bundled
from colortx.inputs.choices import LightChoice, PrinterChoice
from colortx.inputs.declaring import settings_from
from colortx.inputs.options import VerifyOptions
from colortx.inputs.printers import PrinterInput, open_printer
from colortx.inputs.sources import Source
from colortx.inputs.strips import open_strip, strip_viewing
from colortx.inputs.viewing import Viewing
from colortx.measurements.chart import Chart
from colortx.measurements.inks import CMYK
from colortx.measurements.merging import warn_of_conditions
from colortx.models.printer import own_ink
from colortx.proofing import criteria
from colortx.proofing.drift import worst_patches
from colortx.proofing.metamerism import same_mixes
from colortx.reports.proof_pages import verification_page
from colortx.reports.results import Verification
from colortx.targets.strip import has_spot_rows
from colortx.targets.strip_file import StripFile


@public
def verify(reference: Source, measured: Source, **options: Unpack[VerifyOptions]) -> Verification:
    """Judge every reading of a proof, after ISO 12647-7.

    Args:
        reference: Any printer that `build` takes. A chart that holds all the proof's mixes is used as it was measured.
            Or the file that `proof` wrote for its strip, which knows the spots and the light.
        measured: The proof's readings, listed with the reference's ink values and not those sent to the proofer.
            For the strip of `proof`, their sample IDs are enough.

    Returns:
        The verdict, and each criterion's value.

    Raises:
        ColortxError: If there is no evidence for a verdict: too few patches, swapped files, or a copy of the reference.

    Example:
        >>> import colortx
        >>> colortx.verify("fogra39", "fogra29").passed
        False
    """
    aim = open_printer(reference)
    own = open_strip(aim)
    strip = open_printer(measured, PrinterChoice(condition=options["condition"], reference=own.chart if own else None))
    lights = settings_from(LightChoice, options)
    viewing = strip_viewing(own, aim, lights) if own else Viewing.of(lights, aim)
    check_output(options["report"])
    _require_roles(aim, own, strip)
    proof = viewing.chart_as_measured(strip.chart.measured)
    if proof.inks != CMYK:
        raise ColortxError(
            f"{proof.name} lists {proof.ink_set.label}, and a proof is judged by the press's CMYK. "
            "Join it to the strip's reference file with `colortx merge`."
        )
    if own:
        warn_of_conditions(own.chart, proof, backing=False, relit=viewing.sets_glow)
        rows = own.rows_of(proof.ids)
        name, wanted, estimated, doubts = own.chart.name, own.chart.lab[rows], False, own.doubts
        process, found = ~np.isin(rows, list(own.spots)), _judge_strip(own, rows, proof.lab)
        doubts += viewing.guessed_glow(strip.chart)
    else:
        name, wanted, paper, estimated = _aims(aim, proof, viewing)
        process, found = np.ones(len(proof), bool), criteria.judge(proof.ink, wanted, proof.lab, paper)
        doubts = viewing.guessed_glow(strip.chart, aim.known_chart)
    with naming(strip.name):
        criteria.require_most_read(proof)
        criteria.require_evidence(proof.ink[process], found)
        if own:
            criteria.require_own_strip_read(found, len({name for name, _ in own.spots.values()}))
    result = Verification(reference=name, measured=proof.name, light=str(viewing.light), estimated=estimated)
    result |= {
        "patches": len(proof.averaged()),
        "readings": len(proof),
        "passed": all(criterion.passed is not False for criterion in found),
        "criteria": [asdict(criterion) for criterion in found],
        "not_covered": list(dict.fromkeys(each.name for each in found if each.passed is None)),
        "partly_covered": list(dict.fromkeys(each.name for each in found if each.passed is not None and each.missing)),
        "doubts": [*criteria.doubts_about(proof, wanted), *doubts],
        "worst": worst_patches(viewing.light, _labels(proof, own), CMYK.stated_values(proof.ink), wanted, proof.lab),
    }
    if options["report"] is not None:
        write_bytes(options["report"], verification_page(result).encode())
    return result


def _require_roles(aim: PrinterInput, own: StripFile | None, readings: PrinterInput) -> None:
    """Refuse files that are swapped, a reference as its own readings, and our strip without its reference file."""
    if open_strip(readings):
        remedy = "Give the strip's readings after it." if own else "Swap the two files: the reference comes first."
        raise ColortxError(f"this is a strip's reference, and holds no readings. {remedy}", readings.name)
    if own:
        proof = readings.chart
        with naming(readings.name):
            return criteria.require_no_copy(proof, own.chart)
    known = aim.known_chart
    proof = readings.chart
    if has_spot_rows(proof) or (known and has_spot_rows(known)):
        raise ColortxError(
            "the strip has spot colours, which only its own reference file can judge. Give that "
            "first, as `proof` wrote it: NAME-strip.txt.",
            readings.name,
        )
    if known is None or known.inks != proof.inks:
        return
    if known.keywords.get("DESCRIPTOR", "").startswith("colortx strip"):
        raise ColortxError(
            "this is of a proof's strip, but not its whole reference file. Give that first, as `proof` "
            "wrote it: NAME-strip.txt.",
            aim.name,
        )
    if aim.measurements.is_chart or aim.readings.sources == readings.readings.sources:
        with naming(readings.name):  # A profile's tables may be judged by its chart, but not by the profile itself.
            criteria.require_no_copy(proof, known)
    is_printer = not readings.measurements.is_chart or bundled.holds(readings.readings.sources[0])
    is_larger = len(known.averaged()) <= criteria.LARGEST_STRIP < len(proof.averaged())
    if (
        is_larger
        and isinstance(aim.measurements.opened, list)
        and (is_printer or same_mixes(proof, known.ink)[1].mean() > 0.5)
    ):
        raise ColortxError(
            f"{aim.name} is a strip of {len(known)} patches, and {readings.name} describes a whole press. Swap the two "
            "files: the reference comes first."
        )


def _judge_strip(own: StripFile, rows: Indices, lab: Floats) -> list[criteria.Criterion]:
    """Judge readings of these rows of our own strip: process colour as on any strip, and then its spots."""
    process, aims = ~np.isin(rows, list(own.spots)), own.chart.lab[rows]
    if not process.any():
        raise ColortxError("there is too little to judge: only spots were measured. Measure the whole control strip.")
    found = criteria.judge(own.chart.ink[rows[process]], aims[process], lab[process], None)
    worst = np.full(len(own.chart), np.nan)
    np.fmax.at(worst, rows, de00(aims, lab))
    return found + (criteria.judge_spots(list(own.spots.values()), worst[list(own.spots)]) if own.spots else [])


def _labels(proof: Chart, own: StripFile | None) -> tuple[str, ...]:
    """Each reading's sample ID, with the spot's name if it is one."""
    if own is None:
        return proof.ids
    spots = [own.spots.get(row) for row in own.rows_of(proof.ids).tolist()]
    return tuple(
        f"{key} ({spot[0]} {spot[1]:.0%})" if spot else key for key, spot in zip(proof.ids, spots, strict=True)
    )


def _aims(aim: PrinterInput, proof: Chart, viewing: Viewing) -> tuple[str, Floats, Floats | None, bool]:
    """The reference's name, its Lab for the proof's mixes and for paper, and whether those are an estimate."""
    chart = aim.chart if aim.measurements.is_chart else None
    if chart and chart.inks == CMYK and (viewing.is_standard or chart.spectra is not None):
        chart = chart.averaged()
        rows, found = same_mixes(chart, proof.ink)
        if found.all():
            chart = viewing.chart_as_measured(chart)
            warn_of_conditions(chart, proof, relit=viewing.sets_glow)
            return chart.name, chart.lab[rows], None if chart.ink[0].any() else chart.lab[0], False
    warn_of_conditions(aim.printer.chart, proof, relit=viewing.sets_glow)
    printer = viewing.as_measured(aim.printer.on_paper())
    return printer.name, printer.lab(own_ink(printer, proof.ink, CMYK)), printer.paper, printer.is_estimate
