"""What kind of work a file holds, told from its first bytes, so that an output replaces only its like."""

import re

HEAD = 1 << 16
"""How many of a file's bytes tell its kind."""
MEASUREMENTS, UNKNOWN = "measurements", "something else"

# The first pattern that is found decides.
_BINARY = {
    "a device link": rb"(?s)\A.{12}link.{20}acsp",
    "a printer's profile": rb"(?s)\A.{12}prtr.{20}acsp",
    "a profile that is not a printer's": rb"(?s)\A.{36}acsp",
    "a TIFF image": rb"\A(?:II[*+]\0|MM\0[*+])",
    "a JPEG image": rb"\A\xff\xd8\xff",
    "a PNG image": rb"\A\x89PNG",
    "a PDF that colortx drew": rb"\A%PDF-1\.6\n%\xe2\xe3\xcf\xd3\n3 0 obj\n<< [^\n]*/Length 4 0 R >>",
    "a PDF": rb"\A%PDF",
    "NumPy arrays": rb"(?s)\APK\x03\x04.{26}\w+\.npy",
    "calibration curves": rb"(?s)\A\0[\x01\x04]\0[\x01-\x13]\0[\x02-\x13]",  # Photoshop's .acv
}
_COLUMNS = r"BEGIN_DATA_FORMAT(?:(?!END_DATA_FORMAT).)*?\b"
_TEXT = {
    "a web page": r"(?i)\A\s*<(?:!doctype )?html",
    "a model": r'\A\s*\{\s*"format": *"colortx',
    "a .cube table": r"(?m)^LUT_3D_SIZE ",
    "a control strip's reference": r"\bCOLORTX_STRIP\b",
    "graininess": _COLUMNS + r"GRAININESS\b",
    "calibration curves": rf"\ACAL\s|\A(?:(?!BEGIN_DATA).)*{_COLUMNS}INPUT\b",
    "a chart's reference": r"\ACTI[12]\s",
    "predicted colours": r"\bDESCRIPTOR\b[^\n]*not measured",
    MEASUREMENTS: r"(?i)" + _COLUMNS + r"(?:LAB_|XYZ_|SPEC|NM_?\d|R_?\d{3})",
}


def kind_of(head: bytes, text: str) -> str:
    """A file's kind in words, from its first bytes and those as text."""
    found = [kind for kind, pattern in _BINARY.items() if re.search(pattern, head)]
    found = found or [kind for kind, pattern in _TEXT.items() if re.search(pattern, text, re.DOTALL)]
    return found[0] if found else "a chart's reference" if "BEGIN_DATA_FORMAT" in text else UNKNOWN
