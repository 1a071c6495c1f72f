import itertools
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from colortx import ColortxWarning
from colortx.lut import _kernel
from colortx.lut.curves import Curves
from colortx.lut.pixels import NO_DITHER, NO_LIMIT, PixelTable, numpy_kernel
from colortx.lut.table import Table, interpolate


def random_table(inputs, outputs, source, result):
    rng, top = np.random.default_rng(0), np.iinfo(result).max
    axes = tuple(np.linspace(0, 1, nodes) ** 1.5 for nodes in (5, 2, 7, 4)[:inputs])
    values = rng.uniform(-0.2 * top, 1.2 * top, (*map(len, axes), outputs))
    return PixelTable.pack(
        Table(axes, values), [np.linspace(0, 1, np.iinfo(source).max + 1)] * inputs, np.dtype(result)
    )


def test_a_table_is_exact_for_a_linear_function_and_holds_its_ends():
    matrix = np.random.default_rng(0).normal(size=(4, 2))
    table = Table.sample(lambda x: x @ matrix, [np.linspace(0, 1, nodes) ** 2 for nodes in (2, 3, 4, 5)])
    points = np.random.default_rng(1).uniform(-0.2, 1.2, (6, 50, 4))
    assert_allclose(table(points), points.clip(0, 1) @ matrix, atol=1e-12)


@pytest.mark.parametrize("axes", [1, 3, 4])
def test_compiled_interpolation_agrees_with_its_twin_and_stays_in_its_grid(axes):
    rng = np.random.default_rng(0)
    grid, results = rng.normal(size=(*(5, 2, 7, 4)[:axes], 3)), np.empty((400, 3))
    positions = (rng.random((400, axes)) * np.subtract(grid.shape[:-1], 1)).round(1)  # with ties and ends
    _kernel.interpolate(grid, positions, results)
    assert_allclose(results, interpolate(grid, positions), atol=1e-12)
    _kernel.interpolate(grid, rng.choice([np.nan, -1e30, np.inf], (400, axes)), results)
    assert np.isin(results, grid).all()
    with pytest.raises(ValueError, match="rows that fit"):
        _kernel.interpolate(grid, positions[1:], results)


def test_interpolation_is_tetrahedral():
    cube = np.zeros((2, 2, 2, 1))
    cube[1, 1, 1] = 1  # this corner weighs the smallest fraction; trilinear would give their product
    assert interpolate(cube, np.array([[0.5, 0.2, 0.9]])) == pytest.approx(0.2)


@pytest.mark.parametrize("portable", [False, True])
@pytest.mark.parametrize("result", [np.uint8, np.uint16])
@pytest.mark.parametrize("source", [np.uint8, np.uint16])
@pytest.mark.parametrize(("inputs", "outputs"), list(itertools.product((1, 3, 4), repeat=2)))
def test_the_kernel_agrees_with_its_twin(inputs, outputs, source, result, portable):
    table, top = random_table(inputs, outputs, source, result), np.iinfo(source).max
    pixels = np.random.default_rng(1).integers(0, top + 1, (5000, inputs), source)
    pixels[:500] = np.random.default_rng(2).choice([0, top // 2, top], (500, inputs))  # ends and ties
    for count, dither in ((5000, NO_DITHER), (5000, 2**32 - 100), (64, 0), (1, NO_DITHER), (0, NO_DITHER)):
        compiled, twin = np.empty((count, outputs), result), np.empty((count, outputs), result)
        arrays = table.positions, table.grid, table.curves, NO_LIMIT, dither
        highest = _kernel.apply(pixels[:count].copy(), compiled, *arrays, portable)
        assert highest == compiled.sum(axis=1).max(initial=0)
        assert numpy_kernel(pixels[:count], twin, *arrays) == twin.sum(axis=1).max(initial=0)
        difference = np.abs(compiled.astype(int) - twin)
        assert difference.max(initial=0) <= 1  # single against double precision, at a half
        assert difference.sum() <= 0.02 * difference.size


@pytest.mark.parametrize("kernel", [_kernel.apply, lambda *arguments: _kernel.apply(*arguments, True), numpy_kernel])
def test_over_the_limit_the_ink_that_was_rounded_up_most_gives_way(kernel):
    table = Table.sample(lambda x: x[..., :1] * 0 + [179.7, 170.6, 159.7, 255], [np.array([0.0, 1])] * 3)
    packed, ink = PixelTable.pack(table, [np.zeros(256)] * 3, np.dtype("u1")), np.empty((70, 4), np.uint8)
    assert kernel(np.zeros((70, 3), np.uint8), ink, packed.positions, packed.grid, packed.curves, 765, NO_DITHER) == 765
    assert_array_equal(ink, [[180, 170, 160, 255]] * 70)


@pytest.mark.parametrize("kernel", [_kernel.apply, numpy_kernel])
def test_curves_follow_the_grid_and_the_limit_leaves_their_gap_empty(kernel):
    gap = Curves(np.tile([0, 0.1, 0.1 + 1e-9, 0.2, 1], (4, 1)), np.tile([0.0, 0, 51, 51, 255], (4, 1)))
    ramp = Table((np.array([0.0, 255]),), np.array([[0.0, 1, 0, 0], [1, 1, 0, 0]]), after=gap)
    packed, ink = PixelTable.pack(ramp, [np.arange(256.0)], np.dtype("u1")), np.empty((100, 4), np.uint8)
    kernel(np.arange(100, dtype=np.uint8)[:, None], ink, packed.positions, packed.grid, packed.curves, 300, NO_DITHER)
    assert_array_equal(ink[:, 0], [0] * 26 + [51] * 25 + list(range(51, 100)))
    assert_array_equal(ink[:, 1], np.minimum(255, 300 - ink[:, 0].astype(int)))


def test_dither_keeps_the_mean_and_whole_codes_and_has_no_pattern():
    table = Table.sample(lambda x: x * 0 + [100.3, 0, 255], [np.array([0.0, 1])] * 3)
    packed = PixelTable.pack(table, [np.zeros(256)] * 3, np.dtype("u1"))
    codes = packed.apply(np.zeros((600, 600, 3), np.uint8), dither=True)
    assert_allclose(codes.mean(axis=(0, 1)), [100.3, 0, 255], atol=0.005)
    assert set(np.unique(codes)) == {0, 100, 101, 255}
    power = np.abs(np.fft.fft2(codes[..., 0] - 100.3)) ** 2
    assert power.max() < 20 * power.mean()  # white noise of this size peaks near ln(600 * 600) = 13 times its mean


def test_a_strided_image_of_several_bands_is_converted_whole():
    table = Table.sample(lambda x: 255 - x, [np.array([0.0, 255])] * 3)
    pixels = np.random.default_rng(0).integers(0, 256, (700, 900, 4), np.uint8)[::-1, :, :3]
    assert_array_equal(PixelTable.pack(table, [np.arange(256.0)] * 3, np.dtype("u1")).apply(pixels), 255 - pixels)


def test_without_the_kernel_the_twin_takes_over_with_a_warning(monkeypatch):
    table, pixels = random_table(3, 4, np.uint8, np.uint8), np.arange(30, dtype=np.uint8).reshape(10, 3)
    expected = table.apply(pixels)
    monkeypatch.setitem(sys.modules, "colortx.lut._kernel", None)
    with pytest.warns(ColortxWarning, match="compiled kernel is missing"):
        assert_array_equal(random_table(3, 4, np.uint8, np.uint8).apply(pixels), expected)


@pytest.mark.parametrize(
    ("argument", "spoil", "cause"),
    [
        (0, lambda source: source.astype(np.float32), "uint8 or uint16"),
        (0, lambda source: source.astype(np.dtype("u2").newbyteorder()), "native"),
        (0, lambda source: source.astype(np.uint16), "column per code"),
        (0, lambda source: source[:, :2].copy(), "1, 3 or 4 channels"),
        (0, lambda source: source[::-1], "contiguous"),
        (1, lambda result: result[1:], "as many pixels"),
        (1, lambda result: np.frombuffer(result.tobytes(), np.uint8).reshape(result.shape), "read-only"),
        (2, lambda positions: positions + 1, "inside the grid"),
        (2, lambda positions: positions * np.nan, "inside the grid"),
        (3, lambda grid: grid[0], "axis per channel"),
        (3, lambda grid: grid[:1], "2 to 256 nodes"),
        (4, lambda curves: np.zeros((4, 256), np.float32), "65536 values per output"),
        (5, lambda limit: -1, "not be negative"),
    ],
)
def test_the_kernel_refuses_arrays_that_do_not_fit(argument, spoil, cause):
    table = random_table(3, 4, np.uint8, np.uint8)
    arguments = [
        np.zeros((9, 3), np.uint8),
        np.zeros((9, 4), np.uint8),
        table.positions,
        table.grid,
        table.curves,
        9,
        0,
    ]
    arguments[argument] = spoil(arguments[argument])
    with pytest.raises(ValueError, match=cause):
        _kernel.apply(*arguments)
