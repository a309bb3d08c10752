"""From a name as it was written to its words, with the differences that mean nothing removed."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

_LETTERS = str.maketrans("ٱىیئؤةۀکگڤıłøđ", "ايييوههككفilod", "ـء'’‘`ʿʾʻ´")
_MARKS = re.compile("[\u0300-\u036f\u0610-\u061a\u064b-\u065f\u0670\u200c\u200d]")
_WORD = re.compile(r"(?:[^\W\d_]|[\u0900-\u0963\u0981-\u0dff])+")
_UNKNOWN = re.compile(
    r"\b(?:n n|nn+|xx+|unknown|unk|unidentified|unnamed|anonymous|not (?:known|identified|named)"
    r"|no name|(?:john|jane) doe|[fl]nu|withheld|desconocid[oa]s?|no identificad[oa]s?|ignorad[oa]"
    r"|sin (?:nombre|apellidos?|identificar|datos?|informacion)|se (?:desconoce|ignora)"
    r"|not (?:available|given|released|recorded|stated|disclosed)|undisclosed|redacted|no consta"
    r"|no (?:registra|registrad[oa]|disponible|se sabe)|desconhecid[oa]|nao identificad[oa]"
    r"|non identifiee?|unbekannt|sconosciut[oa]|bilinmiyor|nepoznat[aio]?|неизвестн\w+|невідом\w+"
    r"|anonim[oa]|fulan[oa]|inconnue?|majh(?:u|ou|oo)l"
    r"|(?:ال)?مجهول(?:ه|ون|ين)?|غير (?:معروف|معلوم|محدد)ه?|(?:بدون|بلا) اسم|فلانه?)\b"
)
_NOBODY = re.compile(
    r"n ?[ad]|s [dni]|nan|null|none|missing|anon|tb[cd]"
    r"|(?:(?:an?|un|una|adult|young) )?(?:male|female|victim|civilian|person|body|soldier|victima"
    r"|civil|persona|cadaver|campesin[oa]|soldado|masculino|femenino|varon)"
    r"|(?:(?:el|la|un|una|su|the|a) )?(?:hij[oa]|hijit[oa]|espos[oa]|herman[oa]|madre|padre|mama"
    r"|papa|niet[oa]|sobrin[oa]|ti[oa]|prim[oa]|abuel[oa]|viuda|mujer|hombre|nin[oa]|bebe|menor"
    r"|conviviente|familiar|son|daughter|wife|husband|brother|sister|mother|father|child|baby"
    r"|infant|widow|relative|cousin|nephew|niece|man|woman|boy|girl)"
    r"(?: (?:mayor |menor )?(?:de|del|of) .*)?"
    r"|(?:ابن|ابنه|بنت|زوجه|زوج|طفل|طفله|الطفل|الطفله|والد|والده|شقيق|شقيقه|اخ|اخت|رضيع)(?: .*)?"
)
# "The child" before a full name is a title, not a description in place of one.
_TITLE = re.compile(
    r"^(?:(?:sra?|srta|dra?|mrs?|ms|miss|master|rev|prof|don|dona|sheikh|الشيخ|الحاجه?|الشهيده?"
    r"|الدكتوره?|السيده?|الطفله?) )(?=\S+ \S)"
)
_SERVANT = re.compile(
    r"\b[ae]bd(?: ?[aeiou]l|[aeou](?=([rsnzt])\1)\1|[aeou](?= )|(?= )) ?(?=\w{3})"
)
_JOINS = (
    (re.compile(r"^ma (?=\w{2,} \w{2,} \w)"), "maria "),
    (re.compile(r" (?:a|alias) (?:el|la) \w+$| alias .*"), ""),
    (re.compile(r"\babd[ aeou]*l+ ?(?:al)?l?ah?\b"), "abdala"),
    (_SERVANT, "abd"),
    (re.compile(r"\bab(?:ou|u|o) ?(?:[ae]l )?(?=\w{3})"), "abu"),
    (re.compile(r"(?<=\w{3}) ?(?:[aeu][ld] ?)d(?:i|ee)ne?\b"), "din"),
    (re.compile(r"\b(عبد|ابو|ام) (?=\w)"), r"\1"),
    (re.compile(r"\b(عبد|ابو)ال"), r"\1"),
    (re.compile(r" (الدين|الله)\b"), r"\1"),
    (re.compile(r"\bال(?=\w{3})"), ""),
)
_PARTICLES = "de del la las los da do dos das di van von der al el ul bin ben ibn bint vda"
PARTICLES = frozenset([*_PARTICLES.split(), "بن", "ابن", "بنت", "ال"])
_SOUNDS = tuple(
    (re.compile(pattern), sound)
    for pattern, sound in (
        ("ph", "f"),
        ("^[hg]u(?=a)", "w"),
        ("qu(?=[ei])|q|c(?![ehi])", "k"),
        ("z|c(?=[ei])", "s"),
        ("v", "b"),
        ("y|ee", "i"),
        ("ou|oo", "u"),
        ("(?<=[aeiu])h$", ""),
        (r"(.)\1+", r"\1"),
    )
)


def plain(text: str) -> str:
    """Lower case, without accents, vowel marks or the variants of a letter."""
    return _MARKS.sub("", unicodedata.normalize("NFKD", text.casefold())).translate(_LETTERS)


def script_of(word: str) -> str:
    """What Unicode calls the script of its first letter, such as LATIN or ARABIC."""
    return unicodedata.name(word[0], "").partition(" ")[0]


def sound(word: str) -> str:
    """One spelling for the letters that are written for each other. Initials are words too."""
    for pattern, letters in _SOUNDS:
        word = pattern.sub(letters, word)
    return word


def outline(word: str) -> str:
    """A word with its vowels blurred, as they are when Arabic is put into Latin letters."""
    return re.sub("[ou][aeiou]*", "u", re.sub("[aei]+", "a", word.replace("th", "s")))


@dataclass(frozen=True, repr=False)
class Words:
    """One name.

    Attributes:
        words: Given names first, if the writing shows which they are. Empty for a placeholder.
        settled: A comma, or separate columns, gave the order.
        fused: Each word that followed particles, as it would be if joined to them, and alone.
    """

    words: tuple[str, ...] = ()
    settled: bool = False
    fused: tuple[tuple[str, str], ...] = ()


def _spaced(text: str) -> str:
    return " ".join(_WORD.findall(plain(text)))


def words_of(text: str) -> Words:
    """Read "Given Surnames" or "Surnames, Given".

    Example:
        >>> words_of("DE LA CRUZ Pérez, José").words
        ('jose', 'cruz', 'perez')
        >>> words_of("Hijo de José Pérez").words
        ()
    """
    family, comma, given = text.replace("،", ",").partition(",")
    parts = [_spaced(given), _spaced(family)]
    spaced = _TITLE.sub("", " ".join(filter(None, parts)))
    if _NOBODY.fullmatch(spaced) or _NOBODY.fullmatch(_TITLE.sub("", _spaced(text))):
        return Words()
    if found := _UNKNOWN.search(spaced):
        spaced = spaced[: found.start()]
        if len(spaced.split()) < 2:
            return Words()
    for pattern, joined in _JOINS:
        spaced = pattern.sub(joined, spaced)
    words: list[str] = []
    fused, before, every = [], "", spaced.split()
    for at, word in enumerate(every):
        inside = 0 < at < len(every) - 1
        leads = at == 0 and len(every) > 1 and word not in ("ben", "al")
        if (word in PARTICLES and (inside or leads)) or (word == "y" and inside and at > 1):
            before += word
            continue
        words.append(word)
        if before:
            fused.append((before + word, word))
        before = ""
    if all(len(word) < 2 for word in words) and all(ord(w[0]) < 0x2E80 for w in words):
        return Words()
    return Words(tuple(words), bool(comma and all(parts)), tuple(fused))


@cache
def common_given_names() -> frozenset[str]:
    """Enough given names to tell a column of names, and which end of a name is which."""
    names = """jose juan luis carlos maria ana rosa pedro jorge miguel manuel jesus carmen antonio
    francisco julio victor mario juana teresa elena john james mary david michael robert william
    sarah anna peter paul jean marie joao muhammad mohammed mohamed ahmad ahmed ali omar ibrahim
    khaled mahmoud fatima maryam محمد احمد علي محمود خالد عمر ابراهيم فاطمه مريم"""
    return frozenset(map(sound, names.split()))
