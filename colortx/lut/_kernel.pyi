from typing import Any

import numpy as np
from numpy.typing import NDArray

def apply(
    source: NDArray[np.unsignedinteger[Any]],
    result: NDArray[np.unsignedinteger[Any]],
    positions: NDArray[np.float32],
    grid: NDArray[np.float32],
    curves: NDArray[np.float32],
    limit: int,
    dither: int,
    portable: bool = False,
    /,
) -> int: ...
def interpolate(grid: NDArray[np.float64], positions: NDArray[np.float64], results: NDArray[np.float64], /) -> None: ...
