"""Pixels as a PNG file.

Rows are not filtered. Our figures are mostly flat colour, so that makes them smaller than
Pillow's search for each row's best filter does, in a quarter of the time.
"""

import struct
import zlib

import numpy as np

from treesets.runtime.tiles import run_tiles, spans

_BAND_BYTES = 1 << 21
_INCH = 0.0254  # metres
_STREAM_START, _STREAM_END = b"\x78\x01", b"\x03\x00"  # zlib's header, and an empty last block
_ADLER = 65521


def png_bytes(pixels: np.ndarray, dpi: float | None = None, effort: int = 6) -> bytes:
    """`pixels` are rows of red, green, blue and opacity, in bytes. `effort` is zlib's level."""
    height, width, _ = pixels.shape
    chunks = [b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)]
    if dpi:
        chunks.append(b"pHYs" + struct.pack(">IIB", *[round(dpi / _INCH)] * 2, 1))
        chunks.append(b"tEXtSoftware\0treesets")
    chunks += b"IDAT" + _packed(pixels, effort), b"IEND"
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )


def _packed(pixels: np.ndarray, effort: int) -> bytes:
    """One zlib stream (RFC 1950), from bands of rows that are packed side by side."""

    def pack(band: tuple[int, int]) -> tuple[bytes, int, int]:
        rows = pixels[slice(*band)].reshape(band[1] - band[0], -1)
        raw = np.hstack([np.zeros((len(rows), 1), np.uint8), rows]).ravel().data  # 0 for unfiltered
        packer = zlib.compressobj(effort, wbits=-zlib.MAX_WBITS)
        packed = packer.compress(raw) + packer.flush(zlib.Z_SYNC_FLUSH)
        return packed, len(raw), zlib.adler32(raw, 0)

    bands = run_tiles(None, pack, spans(len(pixels), _BAND_BYTES // pixels[0].size + 1))
    low, high = 1, 0  # the checksum is the sum of the bytes, and the sum of those running sums
    for _, length, sums in bands:
        low, high = low + (sums & 0xFFFF), high + low * length + (sums >> 16)
    checksum = struct.pack(">HH", high % _ADLER, low % _ADLER)
    return b"".join([_STREAM_START, *(band[0] for band in bands), _STREAM_END, checksum])
