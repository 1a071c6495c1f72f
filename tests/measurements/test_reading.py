import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.measurements.writing import format_chart

from support import BANDS, cgats, parse_chart, simulated_chart

INKS = "SAMPLE_ID CMYK_C CMYK_M CMYK_Y CMYK_K"
LAB = f"{INKS} LAB_L LAB_A LAB_B"
ROWS = [["A1", 0, 0, 0, 0, 95, 0.5, -2], ["A2", 100, 20.5, 0, 0, 50, -30, -50]]
CLEAN = cgats(LAB, ROWS, 'ORIGINATOR "Müller # 2"\nNUMBER_OF_SETS 2')


def spectral(prefix, level, **options):
    fields = " ".join([INKS, *(f"{prefix}{band:.0f}" for band in BANDS)])
    return cgats(fields, [[1, 0, 0, 0, 0, *[level] * len(BANDS)]], **options)


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.encode("utf-16-be"),
        ("Spectral readings of press 2\n\n" + CLEAN + "\x1a").encode(),
        re.sub(r'(?<=\S) (?![#2]"|#)', ";", CLEAN).replace(".5", ",5").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace("\n", "\t\t\r\n\r\n").encode(),
        CLEAN.replace(".5", ",5").encode(),
        CLEAN.replace("LAB_", "Lab_").replace("END_DATA", "end_data").encode(),
        CLEAN.replace("A2", '# a remark\n"A2"').replace("CMYK_K ", "CMYK_K\n").encode(),
        (CLEAN + cgats("CMYK_I CMYK_C", [[0, 0]], identifier="CAL")).encode(),
    ],
    ids=[
        "plain",
        "bom",
        "utf16",
        "cp1252",
        "no-bom",
        "title",
        "semicolons",
        "cr",
        "padded",
        "commas",
        "case",
        "comments",
        "calibration",
    ],
)
def test_a_chart_reads_the_same_however_it_was_saved(data, tmp_path):
    (tmp_path / "press.txt").write_bytes(data)
    chart = colortx.read_chart(tmp_path / "press.txt")
    assert (chart.name, chart.ids, chart.keywords) == ("press", ("A1", "A2"), {"ORIGINATOR": "Müller # 2"})
    assert_allclose(chart.ink, [[0, 0, 0, 0], [1, 0.205, 0, 0]])
    assert_allclose(chart.lab, [[95, 0.5, -2], [50, -30, -50]])


def test_xyz_is_taken_against_d50():
    chart = parse_chart(cgats(f"{INKS} XYZ_X XYZ_Y XYZ_Z", [[1, 0, 0, 0, 0, 96.42 / 8, 100 / 8, 82.49 / 8]]))
    assert_allclose(chart.lab, [[42, 0, 0]], atol=1e-9)


@pytest.mark.parametrize("prefix", ["SPEC_", "SPECTRAL_NM", "SPECTRAL_NM_", "SPECTRAL_", "nm", "NM_", "R", "R_", ""])
@pytest.mark.parametrize("level", [0.125, 12.5])
def test_spectra_read_in_each_spelling_and_scale(prefix, level):
    chart = parse_chart(spectral(prefix, level))
    assert_allclose(chart.wavelengths, BANDS)
    assert_allclose(chart.lab, [[42, 0, 0]], atol=1e-9)


def test_brightened_paper_is_not_taken_for_percent_and_ti3_always_is():
    assert parse_chart(spectral("NM", 1.2)).spectra.max() == 1.2
    assert parse_chart(spectral("SPEC_", 1.2, identifier="CTI3")).spectra.max() == 0.012


def test_one_dark_patch_in_percent_is_not_taken_for_a_light_one():
    assert parse_chart(spectral("NM", 1.5)).spectra.max() == 0.015


def test_argylls_fine_bands_get_their_true_wavelengths():
    true = np.linspace(380, 730, 106)
    text = cgats(" ".join([INKS, *(f"SPEC_{band:.0f}" for band in true)]), [[1, 0, 0, 0, 0, *[50] * 106]])
    assert_allclose(parse_chart(text).wavelengths, true)


def test_spectra_win_over_lab_for_another_observer():
    text = spectral("NM", 0.125, header="OBSERVER 10").replace("CMYK_K", "CMYK_K LAB_L LAB_A LAB_B")
    assert parse_chart(text.replace("1 0 0 0 0", "1 0 0 0 0 70 1 1")).lab[0, 0] == pytest.approx(42)


def test_the_instruments_own_lamp_is_not_the_illuminant():
    assert len(parse_chart(cgats(LAB, ROWS, 'MEASUREMENT_SOURCE "A"'))) == 2


def test_a_band_may_be_a_pair_of_wavelength_and_value():
    row = [1, 0, 0, 0, 0, *(cell for band in BANDS for cell in (f"{band:.0f}", "0,125"))]
    chart = parse_chart(cgats(INKS + " SPECTRAL_NM SPECTRAL_DEC" * len(BANDS), [row]))
    assert_allclose(chart.wavelengths, BANDS)
    assert_allclose(chart.lab, [[42, 0, 0]], atol=1e-9)


@pytest.mark.parametrize("bands", [range(360, 1001, 5), range(385, 726, 10), range(400, 701, 1), range(380, 681, 10)])
def test_spectra_may_have_any_range_and_step(bands, recwarn):
    fields = " ".join([INKS, *(f"nm{band}" for band in bands)])
    assert_allclose(parse_chart(cgats(fields, [[1, 0, 0, 0, 0, *[0.125] * len(bands)]])).lab, [[42, 0, 0]], atol=1e-9)
    assert ["stop short" in str(found.message) for found in recwarn] == [True] * (bands[-1] < 700)


@pytest.mark.parametrize(
    ("names", "full", "identifier"),
    [("CMYK", 100, ""), ("CMYK", 1, ""), ("CMYK", 255, ""), ("RGB", 255, ""), ("RGB", 1, ""), ("RGB", 100, "CTI3")],
)
def test_device_values_read_on_each_scale(names, full, identifier):
    values = simulated_chart().ink[:, : len(names)]
    fields = " ".join(f"{names}_{name}" for name in names) + " LAB_L LAB_A LAB_B"
    chart = parse_chart(cgats(fields, [[*row, 50, 0, 0] for row in full * values], identifier=identifier))
    assert chart.inks == tuple(names)
    assert_allclose(chart.ink, values if names == "CMYK" else 1 - values)


def test_a_tab_separated_row_may_have_an_empty_or_unquoted_name():
    rows = [["1\t\t0\t0\t0\t0\t95\t0\t0"], ["2\tdeep blue\t100\t70\t0\t0\t30\t0\t-50"]]
    assert_allclose(parse_chart(cgats(LAB.replace("_ID", "_ID SAMPLE_NAME"), rows)).ink[1], [1, 0.7, 0, 0])


@pytest.mark.parametrize(
    ("header", "condition"),
    [
        ('MEASUREMENT_SOURCE "MeasurementCondition=M2 Filter=UVcut"', "M2"),
        ('INSTRUMENTATION "D50, according to ISO 13655:2009 M1"', "M1"),
        ('INFO "Measurement Condition=M1"\nMEASUREMENT_SOURCE "Filter=No"', "M1"),
        ('MEASUREMENT_SOURCE "WhiteBase=Abs Filter=No"', "M0"),
        ('INSTRUMENT_FILTER "POLARIZED"', "M3"),
        ('DESCRIPTOR "Press M1"', None),
    ],
)
def test_the_measurement_condition_is_recognised(header, condition):
    chart = parse_chart(cgats(LAB, ROWS, header))
    assert chart.condition == parse_chart(format_chart(chart)).condition == condition


@pytest.mark.parametrize("header", ["NUMBER_OF_FIELDS 51", 'SPECTRAL_BANDS "80"', 'SPECTRAL_START_NM "380"'])
def test_columns_win_over_the_header_with_a_warning(header):
    with pytest.warns(ColortxWarning, match=f"{header.split()[0]} is .* The columns count"):
        assert_allclose(parse_chart(spectral("NM", 0.5, header=header)).wavelengths, BANDS)


def test_a_foreign_code_page_keeps_the_numbers_and_is_warned_of():
    with pytest.warns(ColortxWarning, match="names may be garbled"):
        assert parse_chart(CLEAN.replace("Müller", "Типография").encode("cp1251")).lab[1, 1] == -30


@pytest.mark.parametrize("formula", ["=1+1", "+A1", "-2+3", "@SUM(A1)"])
def test_text_that_a_spreadsheet_would_run_is_written_as_text(formula):
    chart = colortx.Chart("", [formula], [[0] * 4], [[95, 0, 0]], keywords={"DESCRIPTOR": formula})
    assert format_chart(chart).count(f'"\'{formula}"') == 2


def test_more_rows_than_declared_are_all_used_with_a_warning():
    with pytest.warns(ColortxWarning, match="NUMBER_OF_SETS is 1, but 2"):
        assert len(parse_chart(CLEAN.replace("SETS 2", "SETS 1"))) == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Dear printer,", "no columns of ink values or colours"),
        (CLEAN[:20], "cut short"),
        (CLEAN[: CLEAN.index("LAB_A")], "cut short"),
        (CLEAN[:-15], "line 9: the file is cut short after 2 of 2 rows"),
        (CLEAN.replace("SETS 2", "SETS 3"), "only 2 rows"),
        (CLEAN.replace(" -2", ""), "line 8: 7 values for 8 columns"),
        (CLEAN.replace("-30", "oops"), "line 9: LAB_A is 'oops'"),
        (CLEAN.replace("-30", "nan"), "line 9: LAB_A is 'nan'"),
        (CLEAN.replace("100", "255"), "line 9: CMYK_C is '255', and must be a number from 0 to 100"),
        (CLEAN.replace("LAB_B", "OTHER"), "LAB_B is missing"),
        (CLEAN.replace("LAB_B", "LAB_A"), "LAB_A is there twice"),
        (CLEAN + CLEAN[:60], "cut short"),
        (cgats(LAB, []), "no patches"),
        (cgats(INKS, [[1, 0, 0, 0, 0]]), "no measurements"),
        (cgats("LAB_L LAB_A LAB_B", [[50, 0, 0]]), "no ink values"),
        (cgats(LAB, ROWS, 'ILLUMINANT "D65"'), "for D65"),
        (cgats(LAB, ROWS, 'WEIGHTING_FUNCTION "ILLUMINANT, D50"\nWEIGHTING_FUNCTION "OBSERVER, 10 degree"'), "10 deg"),
        (cgats(LAB, ROWS, 'ILLUMINANT "D65/10"'), "for D65"),
        (cgats(LAB, ROWS, 'ILLUMINANT "D50/10"'), "10 deg"),
        (cgats(LAB, ROWS, 'ILLUMINANT "D50-10"'), "10 deg"),
        (cgats(LAB, ROWS, 'OBSERVER "Standard 10 degree"'), "10 deg"),
        (cgats(LAB, ROWS, 'OBSERVER_ANGLE "10.0"'), "10 deg"),
        (cgats(LAB, ROWS, 'ILLUMINATION "45/0 D65"'), "for D65"),
        (cgats(LAB, ROWS, 'ILLUMINANT "D50 D65"'), "for D65"),
        (cgats(LAB, ROWS, 'INSTRUMENTATION "Lab A/2"'), "for A"),
        (cgats(LAB, ROWS, 'MEASUREMENT_SOURCE "WhiteBase=Paper"'), "relative to the paper"),
        (cgats(f"{INKS} XYZ_X XYZ_Y XYZ_Z", [[1, 0, 0, 0, 0, 96, 100, 82]], identifier="CTI2"), "no measurements"),
        (cgats(f"{INKS} NM500 NM510", [[1, 0, 0, 0, 0, 0.5, 0.5]]), "cover 500-510 nm"),
        (spectral("NM", 0.5).replace("0.5", "50", 1), "NM400 is '50'"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_a_bad_chart_is_refused_with_its_cause(text, cause):
    with pytest.raises(ColortxError, match=cause):
        parse_chart(text)


@given(st.text(st.characters(min_codepoint=32, max_codepoint=126, exclude_characters='"'), min_size=1), st.booleans())
def test_a_written_chart_reads_back(text, with_spectra):
    text = f"a{text}"  # so that it is no formula
    made = simulated_chart(np.array([[0, 0.123456, 1, 0.5]]), with_spectra)
    chart = colortx.Chart("", (text + ".",), made.ink, made.lab, made.spectra, made.wavelengths, {"DESCRIPTOR": text})
    again = parse_chart(format_chart(chart))
    assert (again.ids, again.keywords, again.spectra is not None) == (chart.ids, chart.keywords, with_spectra)
    assert_allclose(again.ink, chart.ink)
    assert_allclose(again.lab, chart.lab, atol=1e-4)
