"""Small lists for the tests of matching: a few planted rows among invented strangers."""

import csv
import io
import random
from datetime import date, timedelta

from crr_core import Reading, Source, load

COLUMNS = ("name", "date", "age", "sex", "place")
GIVEN = [
    "Juan",
    "Luis",
    "Pedro",
    "Mario",
    "Julio",
    "Pablo",
    "Rosa",
    "Elena",
    "Julia",
    "Teresa",
    "Carmen",
    "Hilda",
    "Benito",
    "Simón",
]
ARABIC = [
    "محمد",
    "أحمد",
    "علي",
    "خالد",
    "عمر",
    "يوسف",
    "حسن",
    "صالح",
    "جمال",
    "طارق",
    "وليد",
    "ماهر",
]


def source(name, rows, columns=COLUMNS):
    csv.writer(text := io.StringIO()).writerows([columns, *rows])
    return Source(f"{name}.csv", text.getvalue().encode())


def strangers(count=90, arabic=False, seed=0):
    """Distinct people: a third on each list alone, and a third on both."""
    rng = random.Random(seed)
    syllables = "بر دا سل مو كا ني طر حا زو قل" if arabic else "ka tu mi lo ren bas fo dur nep gil"
    people = [
        (
            " ".join(
                [rng.choice(ARABIC if arabic else GIVEN)]
                + ["".join(rng.sample(syllables.split(), 3)).capitalize() for _ in "12"]
            ),
            (date(1990, 1, 1) + timedelta(rng.randrange(2000))).isoformat(),
            rng.randint(15, 70),
            rng.choice("MF"),
            f"District {rng.randrange(15)}",
        )
        for _ in range(count)
    ]
    return people[: 2 * count // 3], people[count // 3 :]


def sources(first=(), second=(), **options):
    """Two lists, a and b, that begin with the planted rows, from row 2."""
    a, b = strangers(**options)
    return [source("a", [*first, *a]), source("b", [*second, *b])]


def matched(first=(), second=(), arabic=False, **reading):
    return load(sources(first, second, arabic=arabic), Reading(**{"match": COLUMNS} | reading))
