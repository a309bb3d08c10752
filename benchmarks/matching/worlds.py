"""Worlds of invented people, killed alone or together, and three lists that record some of them."""

import random
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta

import pandas as pd

from benchmarks.matching.names import UNNAMED, Name, pick, typed, written

LISTS = {"church": 0.42, "ngo": 0.36, "press": 0.27}
"""Each list records a person with this chance, by itself, so true links give a sound estimate."""


@dataclass(frozen=True)
class _Person:
    name: Name
    sex: str
    age: int
    day: date
    place: int


@dataclass(frozen=True)
class World:
    """How people die and how carelessly they are recorded. Rates are for one word or cell."""

    name: str
    language: str
    fields: tuple[str, ...] = ("name", "date", "age", "sex", "place")
    people: int = 1600
    surnames: int = 600
    places: int = 30
    days: int = 1500
    families: float = 0.1
    massacres: float = 0.01
    typo: float = 0.03
    short: float = 0.1
    blank: float = 0.05
    partial: float = 0.05
    slip: float = 0.1
    duplicates: float = 0.02
    unnamed: float = 0.01
    surname_first: float = 0.0

    def _word(self, rng: random.Random, role: str) -> str:
        return pick(rng, self.language, role, self.surnames)

    def _household(self, rng: random.Random, size: int) -> Iterator[tuple[Name, str, int]]:
        """A head, and then the head's children or siblings."""
        roles = ("family", "family") if self.language == "spanish" else ("M", "M", "family")
        line, age = tuple(self._word(rng, role) for role in roles), rng.randint(16, 70)
        mother, head, taken = self._word(rng, "family"), "", set[str]()
        for member in range(size):
            sex = "M" if rng.random() < (0.6 if member else 0.8) or (size > 1 > member) else "F"
            while (first := self._word(rng, sex)) in taken:
                pass
            taken.add(first)
            head = head or first
            family, years = line, max(0, age + rng.randint(-9, 9) * bool(member))
            if member and age > 32:
                years = max(0, age - rng.randint(18, 36))
                family = (line[0], mother) if len(line) == 2 else (head, line[0], line[2])
                # Some sons carry their father's name.
                if len(line) == 2 and sex == "M" and member == 1 and rng.random() < 0.2:
                    first = head
            second = self._word(rng, sex) if len(line) == 2 and rng.random() < 0.3 else first
            yield Name(tuple(dict.fromkeys((first, second))), family), sex, years

    def _population(self, rng: random.Random) -> list[_Person]:
        people: list[_Person] = []
        while len(people) < self.people:
            day = date(1990, 1, 1) + timedelta(int(rng.triangular(0, self.days)))
            place = int(self.places * rng.random() ** 2)
            for _ in range(rng.randint(5, 25) if rng.random() < self.massacres else 1):
                size = rng.randint(2, 5) if rng.random() < self.families else 1
                people += [_Person(*each, day, place) for each in self._household(rng, size)]
        return people[: self.people]

    def _date(self, rng: random.Random, day: date) -> str:
        if rng.random() < self.slip:
            day += timedelta(rng.choice([-1, 1]) * rng.choice([1, 1, 1, 2, 2, 3, 5, 7, 15, 365]))
        if day.day <= 12 and rng.random() < self.slip / 3:
            day = date(day.year, day.day, day.month)
        return day.isoformat()[: rng.choice([7, 7, 4]) if rng.random() < self.partial else 10]

    def _record(self, rng: random.Random, person: _Person, inverted: bool) -> dict[str, str]:
        name = written(rng, self.language, person.name, self.typo, self.short)
        given, family = " ".join(name.given), " ".join(name.family)
        text = f"{given} {family}"
        if inverted and rng.random() < self.surname_first:
            text = f"{family}{rng.choice([',', ''])} {given}"
        age = person.age + (round(rng.gauss(0, 3)) if rng.random() < 3 * self.slip else 0)
        place = rng.randrange(self.places) if rng.random() < self.slip / 2 else person.place
        cells = {
            "date": self._date(rng, person.day),
            "age": str(max(0, 5 * round(age / 5) if rng.random() < self.slip else age)),
            "sex": rng.choice("MF") if rng.random() < self.slip / 5 else person.sex,
            "place": f"District {place}",
        }
        cells = {key: "" if rng.random() < self.blank else cell for key, cell in cells.items()}
        if unnamed := rng.random() < self.unnamed:
            text = rng.choice(UNNAMED[self.language]).format(family)
        cells["name"] = typed(rng, self.language, text)
        return {key: cells[key] for key in self.fields} | {"unnamed": "1" * unnamed}

    def draw(self, number: int) -> dict[str, pd.DataFrame]:
        """Each list's rows. The columns ``person`` and ``unnamed`` are the truth."""
        rng = random.Random(zlib.crc32(f"{self.name} {number}".encode()))
        people, lists = self._population(rng), {}
        for name, chance in LISTS.items():
            rows = [
                {**self._record(rng, person, name == "ngo"), "person": who}
                for who, person in enumerate(people)
                if rng.random() < chance
                for _ in range(1 + (rng.random() < self.duplicates))
            ]
            rng.shuffle(rows)
            lists[name] = pd.DataFrame(rows)
        return lists


def _rough(world: World, by: float) -> World:
    """The same world with every kind of error ``by`` times as common."""
    rates = ("typo", "short", "blank", "partial", "slip", "duplicates", "unnamed")
    return replace(world, **{rate: getattr(world, rate) * by for rate in rates})


PUBLISHED = (
    World("Spanish, kind", "spanish"),
    World("Arabic, kind", "arabic", surnames=400, days=900),
    _rough(World("Spanish, families", "spanish", families=0.35, surname_first=0.8), 1.6),
    _rough(World("Romanised Arabic, massacres", "roman", massacres=0.06, days=500), 1.5),
    _rough(
        World("Arabic, harsh", "arabic", ("name", "date", "place"), families=0.3, blank=0.15), 3
    ),
    _rough(World("Spanish, names only", "spanish", ("name", "sex"), surnames=40), 2.5),
)
DEVELOPMENT = (
    World("dev kind", "spanish", surnames=300, places=12, surname_first=0.3),
    _rough(World("dev Arabic", "arabic", families=0.25, massacres=0.03, places=50), 1.3),
    _rough(World("dev roman", "roman", ("name", "date", "sex", "place"), families=0.2), 1.2),
    _rough(World("dev rough", "spanish", families=0.25, surname_first=1, blank=0.08), 2.3),
    _rough(World("dev harsh", "roman", ("name", "date", "age"), surnames=100, blank=0.2), 2.6),
    World("dev names", "spanish", ("name",), surnames=200, families=0.15, short=0.15),
    World("dev Arabic names", "arabic", ("name", "place"), families=0.15),
)
"""The only worlds that the matcher's constants were chosen on."""
