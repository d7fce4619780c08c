"""Names for the kinds of array, and room for temporary ones."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

# glibc returns freed memory to the system once it exceeds twice the largest block (up to 32 MB) ever freed, and must
# then fetch it again page by page. That took a quarter of a search's time. This block is never touched, so it is free.
np.empty(30 << 20, np.uint8)
