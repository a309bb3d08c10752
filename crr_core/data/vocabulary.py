"""The words that analysts use in cells and column names, chiefly in English and Spanish."""

import re
import unicodedata
from collections.abc import Callable

_ZEROS = r"(?:[.,]0*)?(?:e[+-]?0+)?"
PRESENT = rf"\+?1{_ZEROS}|true|yes|y|s[iíì]|x|verdadero|vrai|oui|sim|verdadeiro|wahr|ja|[✓✔×]"
ABSENT = rf"[+-]?0{_ZEROS}|false|no|n|falso|faux|non|n[aã]o|falsch|nein"

NOT_APPLICABLE = r"na|n/a|n\.a\.?|nan|nat|null|<na>"
"""In a list's column, absent; but that is said."""
NO_SOURCE = r"n/a|nan|null|#n/a|(?-i:NA)"
"""Where a list is named: a list may well be called Na or nA."""
ERROR_CELLS = (
    r"#n/[ad]|#¡?(?:div/0|value|valor|ref|num|null|nulo|spill|calc|error)!|#¿?(?:name|nombre)\?"
    r"|err:\d{3}"
)
UNCOMPUTED = "#FORMULA!"
"""What stands for a spreadsheet's formula that was saved without its value."""
NA_WORDS = f"{NOT_APPLICABLE}|{ERROR_CELLS}"
"""Missing in any column that describes people."""
UNKNOWN_WORDS = (
    r"[.?*\-–—]+|none|nil|missing|unknown|unk|not (?:known|available|stated|recorded)|no data"
    r"|don'?t know|refused|n[./]?d\.?|s[./]?[di]\.?|ns/n[cr]|no sabe|desconocid[oa]|ignorad[oa]"
    r"|se desconoce|sin (?:datos?|informaci[oó]n)|inconnue?"
)
"""Missing among numbers or dates. Among categories, these are categories."""
UNKNOWN_LABELS = (
    r"[(\[]?(?:[.?*\-–—]+|missing|unknown|unk|undetermined|unidentified|unspecified|no[ _]data"
    r"|not[ _](?:known|available|stated|recorded|specified|reported)|don'?t know|dk|refused"
    r"|n\.? ?n\.?|n[./]d\.?|s[./][di]\.?|ns ?[/-] ?n[cr]|no[ _]sabe(?: ?[/,] ?no \pL+)?"
    r"|(?:desconocid|ignorad|indeterminad|desconhecid)[oa]s?|se[ _](?:desconoce|ignora)|inconnue?"
    r"|(?:sin|sem)[ _](?:datos?|informaci[oó]n|informação|(?:especific|determin|identific)ar)"
    r"|no[ _](?:(?:especific|determin|identific|registr|inform)ad[oa]|informa|registra|responde)"
    r"|-(?:1|9+)|9999-\d\d-\d\d|0000-00-00|1900-01-01)[)\]]?"
)
"""Categories that are pointed out as likely codes for unknown."""

ROW_NAMES = ("column 1", "Unnamed: 0", "...1")
"""What a first column is called when it had no name, as R's and pandas's row names have none."""

TOTAL = (
    r"(?:(?:grand|gran|sub|overall|column)[ -]?)?(?:total(?:s|es|e)?|totaux|sum|suma|summe|gesamt)"
    r"(?:[ :(].{0,30})?|.{1,30} (?:sub)?total"
)

EVERYONE = (
    r"all|any|both|overall|combined|tod[oa]s|amb[oa]s|ensemble|(?:all|both|tod[oa]s|amb[oa]s) .*"
)
"""A margin's label, or a category's. Only the counts can tell."""

NEAR_PRESENT = rf"{PRESENT}|[ts+*]|present|presente"
NEAR_ABSENT = rf"{ABSENT}|{NA_WORDS}|[f2.\-–—]|absent|ausente"
"""Marks that may be meant as membership, but mean other things too."""
ON_WORDS = (
    rf"{PRESENT}|[tsv+*•●√☑☒✅]|present[e]?|checked|ticked|selected|obs|observed|seen|found|listed"
    r"|in|on|included|captured|recorded|registered|reported|documented|identified|matched|match"
    r"|pos|positive|(?:marcad|seleccionad|observad|registrad|incluid|reportad|documentad)[oa]"
)
OFF_WORDS = (
    rf"{ABSENT}|[f.\-–—o○☐✗✘❌]|absent|ausente|out|off|missed|excluded|neg|negative|none|un|unobs"
    rf"|(?:un|not? |non-?|des|sin )(?:{ON_WORDS})"
)
"""One of each in the same column says who is on a list, though neither would alone."""


def _words(name: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:80])
    letters = (c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", "".join(letters).casefold()))


def _called(pattern: str) -> Callable[[str], bool]:
    """The test of whether a column's name, as plain lower-case words, fits a pattern."""
    return lambda name: bool(re.fullmatch(pattern, _words(name)))


names_date = _called(r"(?:.* )?(?:date|fecha|yyyymmdd)(?: .*)?")
_ID = re.compile(
    r"(?:.* )?(?:id|uid|uuid|identifier|identificador)|id .*|dni|cedula|folio|hash|key|code|codigo"
    r"|ref|reference|(?:record|case|victim|person|match)(?:id| (?:no|num|number|code|key|group))"
)
_COUNT = r"n|(?:.* )?(?:counts?|freq|frequency|frequence|frecuencia|conteo|recuento)"
_PEOPLE = "victims|victimas|people|persons|personas|individuals|cases|casos|records|registros"
names_count = _called(_COUNT)
may_name_count = _called(
    rf"{_COUNT}|cnt|total|number|numero|num|cantidad|weights?|peso|anzahl|effectif"
    rf"|(?:(?:n|no|num|number|numero|total|count|cantidad) (?:of |de )?)?(?:{_PEOPLE}|deaths|obs)"
)
names_source = _called(
    r"(?:data )?(?:source|list|lista|fuente|organi[sz]ation|organizacion|org|dataset|database"
    r"|register|registry|system)(?: name| id| code)?"
)
names_sources = _called(
    r"(?:.* )?(?:sources?|lists?|listas?|fuentes?|organi[sz]ations|databases|registers|registries"
    r"|combination|combinacion|intersection|overlap|sets?)(?: .*)?|\w+ (?:by|in|por|en)"
)
"""A column whose cells may each name several lists."""
names_times = _called(
    r"(?:.* )?(?:times|veces|captures|capturas|occasions|sightings)(?: .*)?"
    r"|(?:n|no|num|number|numero) (?:of |de )?(?:lists|sources|listas|fuentes)"
)
names_event = _called(r"(?:.* )?(?:birth|born|dob|nacimiento|death|died|muerte|start|end)(?: .*)?")
names_version = _called(
    r"(?:.* )?(?:old|raw|clean|cleaned|draft|copy|copia|final|backup|original|revised|updated"
    r"|borrador|limpi[oa]|viej[oa]|antigu[oa]|v\d+|version)(?: .*)?"
)
_MEASURE = r"(?:.* )?(?:age|edad|year|ano|anio|month|mes|day|dia)"
names_measure = _called(_MEASURE)
"""A name for numbers that describe a person, and so are not counts."""
names_age_or_time = _called(rf"(?:{_MEASURE}|yy|period|periodo)(?: .*)?")
names_history = _called(r"ch|(?:.* )?(?:history|histories|hist|historia|historial|pattern|patron)")
names_trait = _called(
    r"(?:is |es |was )?(?:sex|sexo|gender|genero|male|female|woman|man|mujer|hombre|urban|urbano"
    r"|rural|adult|adulto|child|minor|menor|married|casado|indigenous|indigena|civilian|combatant"
    r"|killed|dead|disappeared|desaparecido|tortured|detained|verified|confirmed|duplicate|literate"
    rf"|children|hijos|conflict|forced dis)|{_MEASURE}"
    r"|.* (?:imputed|imputad[oa]|imp|missing|unknown)|(?:imputed|imputad[oa]|missing) .*"
)
"""A name that describes a person, and so not a list."""
names_flag = _called(r".* (?:imputed|imputad[oa]|imp)|(?:imputed|imputad[oa]) .*")
"""A column that marks which values were imputed."""
names_part = _called(
    r"(?:.* )?(?:sex|sexo|gender|age|edad|year|yy|ano|anio|month|mes|period|periodo|region|zone"
    r"|zona|department|departamento|dept|province|provincia|district|distrito|municipality|muni"
    r"|municipio|country|pais|stratum|estrato|perpetrator)(?: (?:code|name|hecho|group|categoria))*"
)
"""A name by which a population is cut into parts."""
_REPLICATE = r"replicas?|replicates?|replication|imp|imputation|imputacion|implicate|mi m|mj"
_NUMBERED = r"(?: (?:id|no|num|number|numero|index))?"
names_replicate = _called(f"(?:{_REPLICATE}|rep){_NUMBERED}")
may_name_replicate = _called(
    rf"(?:.* )?(?:{_REPLICATE}|rep|draw|version|copy|iteration|iter|sample|dataset|run|m|r)"
    + _NUMBERED
)


def names_imputation(name: str) -> bool:
    """Is this the column in which mice, Stata or SPSS number the original data 0?"""
    return name.casefold() in (".imp", "x.imp", "_mi_m", "_mj", "imputation_")


def names_id(name: str) -> bool:
    """Is this what an id column is called?"""
    words = _words(name)
    return bool(_ID.fullmatch(words)) and words.count(" ") < 3 and not names_source(name)
