"""Pixels as a PNG file.

Rows are not filtered. Our figures are mostly flat colour, so that makes them smaller than
Pillow's search for each row's best filter does, in a quarter of the time.
"""

import struct
import zlib

import numpy as np

from treesets.runtime.tiles import spans

_BAND_BYTES = 1 << 21
_INCH = 0.0254  # metres


def png_bytes(pixels: np.ndarray, dpi: float | None = None, effort: int = 6) -> bytes:
    """`pixels` are rows of red, green, blue and opacity, in bytes. `effort` is zlib's level."""
    height, width, _ = pixels.shape
    bands = spans(height, max(_BAND_BYTES // (4 * width), 1))
    rows = np.zeros((bands[0][1], 1 + 4 * width), np.uint8)  # the leading 0 means unfiltered
    packer, packed = zlib.compressobj(effort), [b"IDAT"]
    for start, stop in bands:
        rows[: stop - start, 1:] = pixels[start:stop].reshape(stop - start, -1)
        packed.append(packer.compress(rows[: stop - start].data))
    chunks = [b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)]
    if dpi:
        chunks.append(b"pHYs" + struct.pack(">IIB", *[round(dpi / _INCH)] * 2, 1))
        chunks.append(b"tEXtSoftware\0treesets")
    chunks += b"".join([*packed, packer.flush()]), b"IEND"
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
