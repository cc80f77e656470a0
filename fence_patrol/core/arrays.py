"""The array types that the package passes around."""

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]
    Indices = NDArray[np.intp]
    Mask = NDArray[np.bool_]
else:
    Floats = Indices = Mask = np.ndarray

Table = Any  # the `data` of an array of floats, which an inner loop reads and writes quickest
