import numpy as np
import pytest
from numpy.testing import assert_allclose

from colortx import Chart, ColortxError

from support import BANDS


def test_repeated_patches_are_averaged():
    ink = [[0.5, 0, 0, 0], [0, 0, 0, 0], [0.5, 0, 0, 0]]
    spectra = np.outer([0.2, 0.9, 0.4], np.ones(len(BANDS)))
    mean = Chart("", ("a", "b", "c"), ink, [[60, 2, 0], [95, 0, 0], [62, 4, 0]], spectra, BANDS).averaged()
    assert mean.ids == ("b", "a")
    assert_allclose(mean.lab, [[95, 0, 0], [61, 3, 0]])
    assert_allclose(mean.spectra[:, 0], [0.9, 0.3])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"ink": [[50, 0, 0, 0]]}, "between 0 and 1"),
        ({"lab": [[np.nan, 0, 0]]}, "NaN"),
        ({"ids": ("1", "2")}, "one row for each"),
        ({"wavelengths": BANDS}, "together"),
    ],
)
def test_a_chart_that_contradicts_itself_is_refused(changes, cause):
    with pytest.raises(ColortxError, match=cause):
        Chart(**{"name": "", "ids": ("1",), "ink": [[0, 0, 0, 0]], "lab": [[95, 0, 0]]} | changes)
