"""From text in any common encoding to UTF-8."""

import codecs
import re

from crr_core.data.formats.table import Remarks, quoted
from crr_core.errors import InputError
from crr_core.messages import phrase

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = "áéíóúñüçãõâêôàèëïîäöß"
# Detectors do badly on a few accented names among digits, so Latin code pages are tried first.
_LATIN = {
    "cp1252": _WESTERN + "åøšž",
    "cp1254": "ğışİçöüâîû",
    "cp1250": "čćšžđłąęśźżńřěůőűăşţáéíóúýëçöü",
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
}
_SIGNS = "’‘“”–—…°ºª€£«»¿×\xa0"
_OTHERS = [
    "cp1251", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256", "cp874", "gb18030", "big5", "cp932",
    "euc_jp", "cp949",
]  # fmt: skip
_SAMPLE = 2**20


def _plausible(sample: bytes, encoding: str) -> float:
    letters = _LATIN[encoding]
    text = sample.decode(encoding, errors="replace")
    score = 0.0
    for found in re.finditer(r"[^\x00-\x7f]", text):
        sign, after_small = found[0], text[max(found.start() - 1, 0)].islower()
        if sign in letters or (sign in letters.upper() and not after_small):
            score += 1
        elif sign in _SIGNS:
            score += 0.9
    return score / max(len(re.findall(rb"[\x80-\xff]", sample)), 1)


def _legacy(content: bytes) -> str:
    first = re.search(rb"[\x80-\xff]", content)
    start = max(first.start() - 20, 0) if first else 0
    pieces = re.split(rb'[,;\t"\r\n]', content[start : start + _SAMPLE])
    sample = b" ".join(list(dict.fromkeys(each for each in pieces if not each.isascii()))[:2000])
    sample = sample[:50_000]
    high = len(re.findall(rb"[\x80-\xff]", sample))
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    latin = max(_LATIN, key=lambda encoding: _plausible(sample, encoding))
    if in_runs < 0.3 * high and _plausible(sample, latin) > 0.6:
        return latin
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_OTHERS).best()
    return best.encoding if best else latin


def _decode(content: bytes, encoding: str, label: str) -> bytes:
    try:
        return content.decode(encoding).encode().removeprefix(codecs.BOM_UTF8)
    except LookupError:
        raise InputError(
            phrase(
                "There is no text encoding {encoding}. Try utf-8, utf-16 or cp1252.",
                encoding=quoted(encoding),
            )
        ) from None
    except ValueError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            phrase(
                "Line {line} of {file} is not valid {encoding} text. Set the file's encoding "
                "(--encoding), or save it again as CSV UTF-8.",
                line=line,
                file=label,
                encoding=encoding,
            )
        ) from None


def to_utf8(content: bytes, encoding: str | None, label: str, remarks: Remarks) -> bytes:
    """The text as UTF-8. An encoding that the file does not mark is reported as a guess."""
    head = content[:4096]
    encoding = encoding or next((name for m, name in _MARKS.items() if head.startswith(m)), None)
    even, odd = head[::2].count(0), head[1::2].count(0)
    if not encoding and max(even, odd) > max(len(head) / 5, 10 * min(even, odd)):
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    if encoding:
        return _decode(content, encoding, label)
    if len(re.findall(rb"[\x00-\x08\x0e-\x19\x1c-\x1e]", head)) > 2 + len(head) / 50:
        raise InputError(
            phrase(
                "{file} is not a table in a format that can be read. Save it as CSV, xlsx, xls, "
                "ods, Parquet, Stata, SPSS or R data.",
                file=label,
            )
        )
    content = content.removeprefix(codecs.BOM_UTF8)
    if content.isascii():
        return content
    valid = content.decode(errors="ignore")
    lost = len(content) - len(valid.encode())
    if not lost:
        return content
    accented = len(valid) - len(valid.encode("ascii", errors="ignore"))
    if accented > 2 * lost or head.startswith(codecs.BOM_UTF8):
        # UTF-8 with stray bytes: no other encoding would be right either.
        return _decode(content, "utf-8", label)
    encoding = _legacy(content)
    remarks.say("encoding_guessed", "note", encoding=encoding)
    return _decode(content, encoding, label)
