"""Names for the array types in signatures, and a division that allows for empty cells."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Ints = NDArray[np.int64]


def quotient(top: Floats, bottom: Floats | Ints, otherwise: float = np.nan) -> Floats:
    """Return `top` over `bottom`, and `otherwise` where `bottom` is not above 0."""
    return np.divide(top, bottom, out=np.full(np.shape(top), otherwise), where=bottom > 0)
