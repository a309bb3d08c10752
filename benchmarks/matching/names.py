"""Invented names, and the ways in which clerks write them. Nothing here comes from the matcher.

Common given names and surnames are combined at random, so no name stands for a real person.
"""

import random
import unicodedata
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, product

_WORDS = {
    ("spanish", "M"): """José Juan Luis Carlos Jesús Manuel Pedro Víctor Jorge Miguel Julio Mario
    Francisco Antonio Félix César Raúl Óscar Alejandro Máximo Andrés Pablo Teófilo Héctor Ramón
    Fernando Ricardo Gregorio Zenón Eusebio Hernán Wilber Efraín Nicolás Benito Valentín Rubén
    Guillermo Hipólito Celestino Ignacio Joaquín Fortunato Simeón Edgar Moisés Emilio Marcelino""",
    ("spanish", "F"): """María Rosa Juana Ana Carmen Julia Luz Victoria Margarita Teresa Elena Luisa
    Isabel Felícitas Gregoria Lucía Paulina Dionisia Yolanda Inés Beatriz Emilia Sofía Marcelina
    Hilda Antonia Gladys Celia Francisca Maximiliana Eugenia Zoila""",
    ("spanish", "family"): """Quispe García Flores Rodríguez Huamán Sánchez Mamani López Ramírez
    Pérez González Rojas Torres Díaz Chávez Vásquez Ramos Mendoza de_la_Cruz Gutiérrez Hernández
    Fernández Castillo Espinoza Vargas Gómez Condori Romero Ruiz Córdova Jiménez Salazar Núñez
    Cárdenas Palomino Huamaní del_Río Yupanqui Villanueva Zúñiga Ccorahua Llanos de_León Ibáñez""",
    ("arabic", "M"): """محمد أحمد علي محمود خالد عبد_الله إبراهيم حسن حسين عمر مصطفى يوسف
    عبد_الرحمن ياسر سامر عبد_الكريم إسماعيل صالح سليمان جمال عيسى موسى طارق وليد حمزة أسامة بلال
    نور_الدين عبد_العزيز فادي ماهر زياد هيثم عدنان أيمن باسل رامي غسان نزار يحيى قاسم مروان""",
    ("arabic", "F"): """فاطمة مريم عائشة آمنة خديجة زينب سارة هدى ليلى رنا أمل إيمان سلمى هبة نور
    رغد دعاء سميرة وفاء حنان رقية لبنى""",
    ("arabic", "family"): """الخطيب الأحمد المصري الحسن الحلبي العلي النجار الحداد الشامي الحمصي
    أبو_زيد الزعبي الحريري درويش الشيخ حمود العمر قاسم الرفاعي أبو_صالح الكردي سلامة عثمان البكري
    الجاسم الدوري شحادة الصباغ منصور عباس""",
    ("roman", "M"): """Muhammad/Mohammed/Mohamed Ahmad/Ahmed Ali/Aly Mahmud/Mahmoud Khalid/Khaled
    Abdullah/Abdallah/Abd_Allah Ibrahim/Ebrahim Hasan/Hassan Husayn/Hussein/Hussain Umar/Omar
    Mustafa/Mostafa/Moustafa Yusuf/Youssef/Yousif Abd_al-Rahman/Abdulrahman/Abdel_Rahman Adam
    Yasir/Yasser Uthman/Osman Ismail/Ismael Salih/Saleh Sulayman/Suleiman/Soliman Jamal/Gamal
    Isa/Eissa Musa/Moussa Tariq/Tarek Walid/Waleed Hamza/Hamzah Usama/Osama Bilal/Belal Idris/Edris
    Abd_al-Aziz/Abdulaziz/Abdel_Aziz Nur_al-Din/Noureddine Babikir/Babiker Yahya/Yehia Harun""",
    ("roman", "F"): """Fatima/Fatma/Fatimah Maryam/Mariam Aisha/Aysha/Aicha Amina/Amna Sara/Sarah
    Khadija/Khadiga Zaynab/Zeinab Huda/Hoda Layla/Leila Amal Iman/Eman Salma Hiba/Heba Hawa""",
    ("roman", "family"): """al-Khatib/Alkhatib/El_Khateeb al-Masri/Elmasry al-Najjar/Alnajar
    al-Haddad/Haddad Darwish/Darweesh Abu_Zayd/Abuzeid/Abou_Zeid al-Shaykh/Elsheikh Mansur/Mansour
    al-Tayyib/Eltayeb Abbas al-Bashir/Elbashir al-Amin/Elamin Hamid/Hamed al-Nur/Elnour Khalil""",
}
_SYLLABLES = {
    "spanish": "ca hua lla ma pa ri to ve za chu gal mon sar bel qui no fer du tin ro",
    "arabic": "بر دا سل مو كا ني طر حا زو قل شب عو فر جي غم",
    "roman": "bar da sal mu ka ni tar ha zu qal shab fa ji gham wa",
}
_SPANISH_SLIPS = (("v", "b"), ("z", "s"), ("ll", "y"), ("Hua", "Gua"), ("Qui", "Ki"), ("j", "g"))
_ARABIC_SLIPS = (("أ", "ا"), ("إ", "ا"), ("آ", "ا"), ("ة", "ه"), ("ى", "ي"), ("_", ""))
UNNAMED = {
    "spanish": ("N.N.", "NN", "Desconocido", "No identificado", "Hijo de {}", "Esposa de {}"),
    "arabic": ("مجهول", "مجهول الهوية", "غير معروف", "ابن {}", "زوجة {}"),
    "roman": ("Unknown", "Unidentified man", "N.N.", "Son of {}", "Wife of {}"),
}


@cache
def _stock(language: str, role: str, tail: int) -> tuple[list[str], list[float]]:
    words = _WORDS[language, role].split()
    if role == "family":
        rare = ["".join(parts) for parts in product(_SYLLABLES[language].split(), repeat=3)]
        random.Random(0).shuffle(rare)
        words += [word.capitalize() for word in rare[:tail]]
    return words, list(accumulate(1 / (rank + 2) for rank in range(len(words))))


def pick(rng: random.Random, language: str, role: str, tail: int) -> str:
    """A word by Zipf's law. ``tail`` invented surnames follow the common ones."""
    words, weights = _stock(language, role, tail)
    return rng.choices(words, cum_weights=weights)[0]


@dataclass(frozen=True)
class Name:
    """Given names, then either two surnames or a father, a grandfather and a family."""

    given: tuple[str, ...]
    family: tuple[str, ...]


def _mistyped(rng: random.Random, word: str) -> str:
    at = rng.randrange(len(word))
    letter = rng.choice("ابتحدرسعلمنوي" if word[0] > "\u0600" else "aeioulnrstcdm")
    head, tail = word[:at], word[at + 1 :]
    return rng.choice(
        [
            head + tail,
            head + letter + tail,
            head + letter + word[at:],
            head + tail[:1] + word[at] + tail[1:],
        ]
    )


def _spelt(rng: random.Random, language: str, word: str, typo: float) -> str:
    word = rng.choice(word.split("/"))
    if language == "arabic":
        for usual, other in _ARABIC_SLIPS:
            word = word.replace(usual, other) if rng.random() < 0.35 else word
        word = word.removeprefix("ال") if rng.random() < 0.1 else word
        word = word[0] + "\u064e" + word[1:] if rng.random() < 0.03 else word
    elif language == "spanish" and rng.random() < 2 * typo:
        word = word.replace(*rng.choice(_SPANISH_SLIPS))
    while rng.random() < typo and len(word) > 2:
        word = _mistyped(rng, word)
    return word.replace("_", " ")


def written(rng: random.Random, language: str, name: Name, typo: float, short: float) -> Name:
    """The name as one clerk took it down. ``short`` is the chance of leaving out each part."""
    given, family = list(name.given), list(name.family)
    if len(given) > 1 and rng.random() < 3 * short:
        given.pop(0 if rng.random() < 0.1 else 1)
    if language == "spanish":
        family = family[:1] if rng.random() < short else family
    else:
        family = [family[0], family[2]] if rng.random() < 2 * short else family
        family.pop(rng.choice([0, -1])) if rng.random() < short / 2 else None
    given, family = ([_spelt(rng, language, w, typo) for w in part] for part in (given, family))
    if language != "arabic" and rng.random() < short / 4:
        given[-1] = given[-1][0] + "."
    if language != "spanish" and len(family) > 1 and rng.random() < 0.08:
        family[0] = ("بن " if language == "arabic" else "bin ") + family[0]
    return Name(tuple(given), tuple(family))


def typed(rng: random.Random, language: str, text: str) -> str:
    """Some keyboards have no accents, and some offices write in capitals."""
    if language == "spanish" and rng.random() < 0.3:
        text = unicodedata.normalize("NFD", text).encode("ascii", "ignore").decode()
    return text.upper() if rng.random() < 0.2 else text
