"""Published tables of counts, with the people who made them. Patterns not listed hold nobody."""

from dataclasses import dataclass

import pandas as pd

from crr_core import CaptureData


@dataclass(frozen=True)
class Published:
    """One table. ``cells`` pairs each pattern on ``lists`` with its count."""

    name: str
    credit: str
    lists: str
    cells: str

    def data(self) -> CaptureData:
        """The table as CRR takes it."""
        words, lists = self.cells.split(), self.lists.split()
        rows = [[*map(int, p), int(n)] for p, n in zip(words[::2], words[1::2], strict=True)]
        frame = pd.DataFrame(rows, columns=[*lists, "count"])
        return CaptureData.from_frame(frame, lists, count="count")


TABLES = (
    Published(
        "Peru, killings, 1980–2000",
        "Ball, Asher, Sulmont and Manrique (2003)",
        "CVR DP ODH",
        "100 15794 010 1723 001 3354 110 623 101 766 011 1218 111 1214",
    ),
    Published(
        "Kosovo, killings, 1999",
        "Ball, Betts, Scheuren, Dudukovic and Asher (2002)",
        "EXH ABA OSCE HRW",
        "0001 306 0010 936 0011 123 0100 845 0101 31 0110 217 0111 32 1000 1131 1001 106 "
        "1010 228 1011 42 1100 177 1101 18 1110 181 1111 27",
    ),
    Published(
        "UK, modern slavery, 2013",
        "Home Office (2014)",
        "LA NG PFNCA GO GP",
        "10000 54 01000 463 00100 995 00010 695 00001 316 11000 15 10100 19 10010 3 01100 62 "
        "01010 19 01001 1 00110 76 00101 11 00011 8 11100 1 11010 1 01110 4 11110 1",
    ),
    Published(
        "Australia, modern slavery",
        "Lyneham, Dowling and Bricknell (2019)",
        "A B C D",
        "1000 34 0100 13 0010 198 0001 100 1100 3 1010 4 1001 1 0110 36 0101 2 1110 6 1101 1 "
        "0111 15 1111 1",
    ),
    Published(
        "Taiwan, hepatitis A, 1995",
        "Chao and others (1997)",
        "A B C",
        "001 63 010 55 011 18 100 69 101 17 110 21 111 28",
    ),
    Published(
        "Italy, diabetes",
        "Bruno and others (1994)",
        "A B C D",
        "0001 10 0010 182 0011 8 0100 74 0101 7 0110 20 0111 14 1000 709 1001 12 1010 650 "
        "1011 46 1100 104 1101 18 1110 157 1111 58",
    ),
    Published(
        "Massachusetts, a congenital anomaly",
        "Fienberg (1972); Wittes, Colton and Sidel (1974)",
        "A B C D E",
        "00001 83 00010 97 00011 30 00100 4 00101 3 00110 2 01000 37 01001 34 01010 37 01011 23 "
        "01100 1 01110 3 10000 27 10001 36 10010 22 10011 5 10100 4 10101 5 10110 1 10111 3 "
        "11000 19 11001 18 11010 25 11011 8 11100 1 11101 2 11110 5 11111 2",
    ),
    Published(
        "New York State, spina bifida, 1969–74",
        "as in Overstall and King's conting",
        "A B C",
        "001 60 010 48 011 4 100 244 101 111 110 142 111 12",
    ),
    Published(
        "Scotland, people who inject drugs, 2006",
        "as in Overstall and King's conting",
        "A B C D",
        "0001 684 0010 3092 0011 69 0100 751 0101 43 0110 121 0111 9 1000 654 1001 13 1010 198 "
        "1011 7 1100 19 1101 2 1110 8",
    ),
)
