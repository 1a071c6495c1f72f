import numpy as np
import pytest

from colortx.images.encoding import Encoding
from colortx.quality.faults import has_blocks, is_clipped
from colortx.quality.scan import Box, Scan


def stored(samples, space="RGB"):
    return Scan("drawn", samples, Encoding(space, 8 * samples.itemsize), 300, None)


def blocky(side, down, across):
    """Steps of 100 between all neighbours, but of so many between blocks."""
    y, x = (np.cumsum(np.where(np.arange(side) % 8, 100, step)) for step in (down, across))
    return stored(np.add.outer(y, x).astype(np.uint16)[..., None], "GRAY")


@pytest.mark.parametrize(("dtype", "end", "near"), [("u1", 0, 1), ("u1", 255, 254), ("u2", 65535, 255)])
def test_a_patch_is_clipped_if_over_2_percent_of_one_channel_lie_at_an_end(dtype, end, near):
    samples, box = np.full((20, 60, 3), near, dtype), Box(10, 0, 50, 20)
    samples[:, :11] = end
    assert not is_clipped(stored(samples), box)
    samples[7, 31, 2] = end
    assert is_clipped(stored(samples), box)


@pytest.mark.parametrize(("channel", "clipped"), [(0, True), (1, False)])
def test_only_the_lightness_of_a_lab_scan_can_be_clipped(channel, clipped):
    samples = np.full((10, 10, 3), 128, np.uint8)
    samples[..., channel] = 0
    assert is_clipped(stored(samples, "Lab"), Box(0, 0, 10, 10)) == clipped


@pytest.mark.parametrize(("down", "across", "blocks"), [(116, 116, True), (114, 200, False), (200, 114, False)])
def test_blocks_are_steps_15_percent_larger_at_every_eighth_pixel_both_ways(down, across, blocks):
    assert has_blocks(blocky(240, down, across), [Box(3, 5, 230, 170)]) == blocks


def test_blocks_are_judged_over_all_patches_on_400_blocks_or_more():
    scan, boxes = blocky(240, 116, 116), [Box(9 * n, 11 * n, 57, 57) for n in range(9)]
    assert has_blocks(scan, boxes)
    assert has_blocks(scan, [Box(0, 0, 161, 161)])
    assert not has_blocks(scan, [Box(0, 0, 160, 160)])


def test_an_edge_is_not_blocks():
    levels = np.random.default_rng(0).normal(100, 1, (240, 240, 1))
    levels[:24] = levels[:, :24] = 240
    scan = stored(levels.astype(np.uint8), "GRAY")
    assert not has_blocks(scan, [scan.whole])


def test_a_pattern_of_four_pixels_is_not_blocks():
    stairs = np.arange(240) // 4 * 100
    scan = stored(np.add.outer(stairs, stairs).astype(np.uint16)[..., None], "GRAY")
    assert not has_blocks(scan, [scan.whole])
