"""Three invented lists of names with no id, for trying out matching.

Every name is a common given name and two surnames drawn at random, so none stands for anybody.
"""

import csv
import io
import random
import unicodedata
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

from crr_core.data.source import Source

TRUE_TOTAL = 1000
_GIVEN = {
    "M": """José Juan Luis Carlos Pedro Víctor Jorge Miguel Julio Mario Félix César Raúl Óscar
    Andrés Pablo Héctor Ramón Gregorio Eusebio Hernán Efraín Nicolás Benito Valentín Rubén Ignacio
    Emilio""",
    "F": """María Rosa Juana Ana Carmen Julia Victoria Teresa Elena Luisa Isabel Lucía Paulina Inés
    Beatriz Sofía Hilda Celia""",
}
_STEMS = "Alca Bel Carra Dor Esca Fon Gal Ibá Jara Lan Mon Nava Or Pal Quin Riva Sal Tor Val Zam"
_ENDINGS = "nedo vera llar dez rón tilla zano"
_REGIONS = {"Coast": 1.3, "Highlands": 0.95, "Forest": 0.7}
"""How much likelier each list is to record a person there."""
_LISTS = {
    "police": (0.42, ("name", "date", "age", "sex", "region")),
    "church": (0.38, ("nombre", "fecha", "edad", "sexo", "region")),
    "press": (0.25, ("given_name", "surname", "date", "age", "sex", "region")),
}


@dataclass(frozen=True)
class _Person:
    given: str
    surnames: tuple[str, ...]
    day: date
    age: int
    sex: str
    region: str


def _people(rng: random.Random) -> list[_Person]:
    """One in ten was killed with a brother or sister."""
    stock = [stem + end for end in _ENDINGS.split() for stem in _STEMS.split()]
    weights = [1 / (rank + 4) for rank in range(len(stock))]
    people: list[_Person] = []
    while len(people) < TRUE_TOTAL:
        surnames, region = tuple(rng.choices(stock, weights, k=2)), rng.choice([*_REGIONS])
        day, age = date(2001, 1, 1) + timedelta(rng.randrange(1460)), rng.randint(16, 65)
        sex = "M" if rng.random() < 0.75 else "F"
        for given in rng.sample(_GIVEN[sex].split(), 1 + (rng.random() < 0.05)):
            people.append(_Person(given, surnames, day, age + rng.randint(-5, 5), sex, region))
    return people[:TRUE_TOTAL]


def _misspelt(rng: random.Random, word: str) -> str:
    if rng.random() < 0.08:
        word = word.replace(*rng.choice([("v", "b"), ("z", "s"), ("ll", "y")]))
    if rng.random() < 0.03:
        at = rng.randrange(1, len(word))
        word = word[:at] + word[at + 1 :]
    return word


def _row(rng: random.Random, person: _Person, name: str) -> list[object]:
    given = person.given[0] + "." if rng.random() < 0.03 else _misspelt(rng, person.given)
    surnames = " ".join(_misspelt(rng, s) for s in person.surnames[: 1 + (rng.random() > 0.12)])
    day = person.day + timedelta(rng.randint(-3, 3) * (rng.random() < 0.2))
    written = day.strftime("%d/%m/%Y") if name == "church" else day.isoformat()
    written = day.isoformat()[:7] if name == "press" and rng.random() < 0.15 else written
    age = person.age + rng.randint(-3, 3) * (rng.random() < 0.3)
    cells = [(written, 0.05), (age, 0.15), (person.sex, 0.02), (person.region, 0.08)]
    rest = ["" if rng.random() < blank else cell for cell, blank in cells]
    if name == "press":
        return [given, surnames, *rest]
    if name == "church":
        return [f"{given} {surnames}", *rest]
    capitals = unicodedata.normalize("NFD", f"{surnames}, {given}".upper())
    unnamed = rng.random() < 0.02
    return ["N.N." if unnamed else capitals.encode("ascii", "ignore").decode(), *rest]


@cache
def named_lists() -> tuple[Source, ...]:
    """Three invented lists of names, drawn from 1,000 people, as ``crr example names`` writes them.

    Example:
        >>> [source.name for source in named_lists()]
        ['police.csv', 'church.csv', 'press.csv']
    """
    rng, sources = random.Random(0), []
    people = _people(rng)
    for name, (chance, columns) in _LISTS.items():
        seen = [person for person in people if rng.random() < chance * _REGIONS[person.region]]
        rows = [_row(rng, each, name) for each in seen for _ in range(1 + (rng.random() < 0.015))]
        rng.shuffle(rows)
        csv.writer(text := io.StringIO(), lineterminator="\n").writerows([columns, *rows])
        sources.append(Source(f"{name}.csv", text.getvalue().encode()))
    return tuple(sources)
