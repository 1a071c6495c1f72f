"""The part of `inspect` that draws a PDF's pages, and measures their ink."""

from pathlib import Path
from typing import Any

from colortx.api.arguments import Options, device_if_given
from colortx.errors import ColortxError, naming
from colortx.files import FilePath, check_output, write_bytes
from colortx.icc.container import Profile
from colortx.images.image import Reading
from colortx.inputs.declaring import settings_from
from colortx.inputs.jobs import Job, open_job
from colortx.inputs.printers import PrinterInput
from colortx.pipeline.routes import route_to
from colortx.reports.preflight import PICTURED_PAGES, Coverage, preflight_page
from colortx.reports.results import Inspection
from colortx.separation.settings import Separation

_MM = 25.4 / 72  # per point


def inspect_pdf(path: FilePath, options: Options) -> Inspection:
    if unused := [f"--{name}" for name in ("model", "condition", "reference", "inks") if options[name] is not None]:
        raise ColortxError(f"{unused[0]} is for measurements, and this is a PDF. Leave it out.", path)
    given = device_if_given(options["press"])
    check_output(options["report"])
    with open_job(path, settings_from(Reading, options)) as job:
        assert job.document is not None
        name, profile, own_limit = _press(job, path, given)
        limit = options["ink_limit"] or own_limit or Separation.ink_limit
        pictured: list[Coverage] = []
        rows: list[dict[str, Any]] = []
        with naming(path, warnings_too=True):
            pages = job.pages(profile, spots=True)
            for stated, page in zip(job.document.pages, pages, strict=True):
                coverage = Coverage.of(page, limit)
                pictured += [coverage] * (options["report"] is not None and len(pictured) < PICTURED_PAGES)
                row: dict[str, Any] = {"page": stated.number, "size_mm": [_MM * stated.width, _MM * stated.height]}
                for key, box in (("trim_mm", page.boxes.get("TrimBox")), ("bleed_mm", page.boxes.get("BleedBox"))):
                    row[key] = box and [_MM * box.width, _MM * box.height]
                row["spots"] = coverage.inks[4:]
                row |= {
                    "highest_total_ink": 100 * coverage.highest,
                    "highest_process_ink": 100 * coverage.highest_process,
                }
                rows.append(row | {"over_limit": 100 * coverage.share_over})

    intent = job.document.intent
    named = intent and {"name": intent.name, "identifier": intent.identifier, "embedded": intent.profile is not None}
    spots = [
        {
            "name": spot,
            "alternate": colour and colour.space,
            "pages": [row["page"] for row in rows if spot in row["spots"]],
            "omitted": job.document.visibility.omitted.get(spot),
        }
        for spot, colour in job.document.spots.items()
    ]
    result = Inspection(kind="pdf", page_count=job.document.count, output_intent=named, press=name, spots=spots)
    result |= {"dpi": (pages[0].metadata.dpi or (None,))[0], "ink_limit": 100 * limit, "pages": rows}
    if options["report"] is not None:
        write_bytes(options["report"], preflight_page(Path(path).name, result, pictured).encode())
    return result


def _press(job: Job, path: FilePath, given: PrinterInput | None) -> tuple[str | None, Profile | None, float | None]:
    """The name of the press, the profile to draw the pages for, and the press's own ink limit."""
    if (press := given or device_if_given(job.press)) is None:
        return None, None, None
    route = route_to(press)
    if route.space != "CMYK":
        raise ColortxError(f"a PDF is drawn as CMYK plates, and --press is {route.space}. Give a CMYK press.")
    printer = press.printer
    with naming(path, warnings_too=True):
        own = job.own_profile_for(printer) if given is not None else None
    return printer.name, own or route.destination, press.separation.ink_limit
