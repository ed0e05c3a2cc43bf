"""The ribbon's icons. Office takes no SVG, so each is drawn from rectangles and saved as a PNG."""

import struct
import zlib
from pathlib import Path

LOGO, RIBBON_SIZES = "outlook", (16, 32, 80)
_SIZES = (*RIBBON_SIZES, 64)
_GRID = 16
# Red, green, blue and opacity. Each shows on a light ribbon and on a dark one.
_BLUE, _PALE, _GOLD = (47, 111, 176, 255), (143, 184, 222, 255), (232, 170, 40, 255)
_Box = tuple[int, int, int, int, tuple[int, ...]]  # left, top, width, height and colour
_TABLE: list[_Box] = [(1, 2, 14, 3, _BLUE), *((1, top, 8, 2, _PALE) for top in (6, 9, 12))]
_ICONS: dict[str, list[_Box]] = {
    "outlook": [(1, 9, 4, 6, _BLUE), (6, 6, 4, 9, _BLUE), (11, 2, 4, 13, _GOLD)],
    "forecast": [
        (1 + 3 * n, 11 - 2 * n, 2, 4 + 2 * n, _BLUE if n < 3 else _PALE) for n in range(5)
    ],
    "combine": [
        *((1, top, 6, 2, _PALE) for top in (2, 7, 12)),
        (7, 2, 2, 12, _BLUE),
        (9, 6, 6, 4, _GOLD),
    ],
    "smooth": [(1 + 2 * n, top, 2, 3, _BLUE) for n, top in enumerate((11, 8, 6, 5, 5, 4, 2))],
    "fit": [
        *((1 + n, 13 - n, 2, 2, _BLUE) for n in range(13)),
        *((left, top, 2, 2, _GOLD) for left, top in ((2, 7), (7, 2), (8, 11), (13, 6))),
    ],
    "mapping": [*_TABLE, *((10, top, 5, 2, _BLUE) for top in (6, 12)), (10, 9, 5, 2, _GOLD)],
    "assumptions": [*_TABLE, (11, 7, 2, 6, _GOLD), (9, 9, 6, 2, _GOLD)],
    "repair": [
        (1, 5, 9, 2, _BLUE),
        (1, 9, 9, 2, _BLUE),
        (12, 2, 3, 8, _GOLD),
        (12, 11, 3, 3, _GOLD),
    ],
    "check": [(1 + n, 11 - abs(n - 4), 2, 3, _BLUE) for n in range(13)],
}


def icon_file(name: str, size: int) -> str:
    return f"office-icons/{name}-{size}.png"


def write_icons(site: Path) -> None:
    for name, boxes in _ICONS.items():
        for size in _SIZES:
            path = site / icon_file(name, size)
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(_png(boxes, size))


def _png(boxes: list[_Box], size: int) -> bytes:
    colours = {
        (x, y): bytes(colour)
        for left, top, width, height, colour in boxes
        for x in range(left, left + width)
        for y in range(top, top + height)
    }
    squares = [pixel * _GRID // size for pixel in range(size)]
    # Each row starts with its filter, which is none.
    rows = (b"\0" + b"".join(colours.get((x, y), bytes(4)) for x in squares) for y in squares)
    header = struct.pack(">IIBBBBB", size, size, 8, 6, 0, 0, 0)  # 8 bits each, with opacity
    chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(b"".join(rows)), b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
