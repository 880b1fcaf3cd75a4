"""Names for the kinds of array that segmentation passes around."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Grey: TypeAlias = NDArray[Any]
"""Height x width, one byte a pixel. OpenCV's own annotations do not keep the element type."""
Integers: TypeAlias = NDArray[np.integer[Any]]
Floats: TypeAlias = NDArray[np.floating[Any]]
Flags: TypeAlias = NDArray[np.bool_]
