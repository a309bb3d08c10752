"""Small builders that many tests share."""

import pandas as pd

from crr_core import CaptureData

PERU = "100 15794 010 1723 001 3354 110 623 101 766 011 1218 111 1214"
KOSOVO = (
    "0001 306 0010 936 0011 123 0100 845 0101 31 0110 217 0111 32 1000 1131 1001 106 "
    "1010 228 1011 42 1100 177 1101 18 1110 181 1111 27"
)
UK = (
    "10000 54 01000 463 00100 995 00010 695 00001 316 11000 15 10100 19 10010 3 01100 62 "
    "01010 19 01001 1 00110 76 00101 11 00011 8 11100 1 11010 1 01110 4 11110 1"
)
PUBLISHED = {
    "peru": ("CVR DP ODH", PERU),
    "kosovo": ("EXH ABA OSCE HRW", KOSOVO),
    "uk": ("LA NG PFNCA GO GP", UK),
}


def count_frame(lists, counts):
    """count_frame("A B", "10 5 01 4 11 2") has one row a pattern and a "count" column."""
    words = counts.split()
    rows = [[*map(int, p), int(n)] for p, n in zip(words[::2], words[1::2], strict=True)]
    return pd.DataFrame(rows, columns=[*lists.split(), "count"])


def count_data(lists, counts):
    return CaptureData.from_frame(count_frame(lists, counts), lists.split(), count="count")


def published(name):
    return count_data(*PUBLISHED[name])
