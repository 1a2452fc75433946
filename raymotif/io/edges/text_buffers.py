"""An Arrow array of text, as NumPy sees it."""

import numpy as np
import pyarrow as pa


def text_buffers(chunk: pa.Array) -> tuple[np.ndarray, np.ndarray]:
    """The bytes of a string array, and the offsets in them at which its values start and end."""
    offsets = np.frombuffer(chunk.buffers()[1], np.int32, len(chunk) + 1, 4 * chunk.offset)
    return np.frombuffer(chunk.buffers()[2] or b"", np.uint8)[offsets[0] : offsets[-1]], offsets - offsets[0]
