"""Decodes a text file that may not say how it is encoded."""

import codecs
import functools
import math
import re
from collections import Counter

from ...base.languages import known_language
from .alphabets import LATIN, OTHER, WIDE, Alphabet

_MARKED = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),  # One begins as UTF-16's does.
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_LATIN_ENCODINGS = {name for each in LATIN for name in each.encodings.split()}
_JAPANESE_ESCAPE = b"\x1b$B"
_NAMES = {
    "cp850": "DOS code page 850", "cp852": "DOS code page 852", "cp866": "DOS code page 866",
    "mac_roman": "Mac Roman",
}  # fmt: skip
_SAMPLE = 2**13  # bytes of words beyond ASCII. More would only cost time.
_PROSE = 2**16  # bytes that are searched for common words
_MARKUP = re.compile(rb"</?[A-Za-z][ -;=?-~]*>|\{\\[ -z]*\}|(?<![\x80-\xff])\\[Nnh]")

# How much likelier an alphabet is for each of these
_NAMED_ODDS, _WORD_ODDS, _USUAL_ENCODING_ODDS, _WESTERN_ODDS = 1e6, 8, 10, 3
_ALL_CAPITALS, _UNPAIRED_QUOTE = 0.01, 0.001  # their chances
# The chances of characters that an alphabet does not list
_SIGNS = dict.fromkeys("’‘“”„«»…–—°\xa0،؟¿¡£€´", 0.01) | dict.fromkeys("¢¥©®™§½¼ºª·•²×№♪", 0.001)
_RARE, _IMPOSSIBLE = 1e-5, 1e-9
_KANA_OR_STOP, _EVERYDAY_IDEOGRAPH, _RARE_IDEOGRAPH = 3e-3, 2e-4, 1e-7
# Each national standard puts its everyday characters first, under these lead bytes.
_EVERYDAY = {
    "cp932": ("euc_jp", 0xB0, 0xCF), "euc_jp": ("euc_jp", 0xB0, 0xCF),
    "gb18030": ("gb2312", 0xB0, 0xD7), "cp950": ("big5", 0xA4, 0xC6),
    "cp949": ("cp949", 0xB0, 0xC8),
}  # fmt: skip


def decoded(data: bytes, language: str | None = None) -> tuple[str, str | None]:
    """The text, and the encoding's name if it had to be guessed. Bad bytes become U+FFFD."""
    if encoding := _evident_encoding(data):
        return data.decode(encoding, "replace"), None
    # Joined files may be part UTF-8, but a short line of other bytes can pass for it by chance.
    lines = data.splitlines(keepends=True)
    wide = [line for line in lines if not line.isascii()]
    legacy = [line for line in wide if not _is_utf8(line)]
    if not legacy:
        return data.decode("utf-8", "replace"), None
    encoding = _likeliest(b"".join(legacy), data[:_PROSE], known_language(language))
    is_joined = len(legacy) < 0.8 * len(wide) or codecs.BOM_UTF8 in data
    parts = (
        line.decode("utf-8", "replace")
        if _is_utf8(line) and (is_joined or line.isascii() or _is_latin_utf8(line, encoding))
        else line.removeprefix(codecs.BOM_UTF8).decode(encoding, "replace")
        for line in lines
    )
    name = encoding.upper().replace("_", "-").replace("ISO", "ISO ")
    return "".join(parts), _NAMES.get(encoding, name.replace("CP", "Windows code page "))


def _evident_encoding(data: bytes) -> str | None:
    for marks, encoding in _MARKED:
        if data.startswith(marks):
            return encoding
    even, odd = data[:200:2].count(0), data[1:200:2].count(0)
    if max(even, odd) > 10 + 4 * min(even, odd):  # Times are ASCII, whatever the language.
        return "utf-16-be" if even > odd else "utf-16-le"
    if data.isascii():
        return "iso2022_jp_ext" if _JAPANESE_ESCAPE in data else "ascii"
    return None


def _is_utf8(line: bytes) -> bool:
    """Though it may have a little damage."""
    text = line.decode("utf-8", "replace")
    bad = text.count("\ufffd") - line.count("\ufffd".encode())
    return bad * 5 <= len(text) - len(text.encode("ascii", "ignore"))


def _is_latin_utf8(line: bytes, encoding: str) -> bool:
    """Accented Latin never passes for UTF-8 by chance, as other scripts may."""
    return encoding in _LATIN_ENCODINGS and bool(re.search(rb"[a-z][\xc3-\xc5\xe2]", line))


def _likeliest(legacy: bytes, prose: bytes, language: str | None) -> str:
    words = (each for each in _MARKUP.sub(b" ", legacy[: 2**20]).split() if not each.isascii())
    sample = b" ".join(words)
    if len(sample) > _SAMPLE:
        sample = sample[:_SAMPLE].rpartition(b" ")[0] or sample[:_SAMPLE]
    plain = set(re.split(r"[^a-z'\x80-\xff]+", prose.lower().decode("latin-1")))
    contexts = functools.cache(lambda encoding: _contexts(sample.decode(encoding, "replace")))

    def likelihood(candidate: tuple[Alphabet, str]) -> float:
        alphabet, encoding = candidate
        score = math.log(_WORD_ODDS) * len(plain.intersection(alphabet.words.split()))
        score += math.log(_NAMED_ODDS) * (language in alphabet.languages.split())
        score -= math.log(_USUAL_ENCODING_ODDS) * min(alphabet.encodings.split().index(encoding), 2)
        score += math.log(_WESTERN_ODDS) * (encoding == "cp1252")
        letters, shapes, oddity = contexts(encoding)
        score += math.log(oddity)
        chances, fit = _chances(alphabet.letters), _latin_fit if alphabet in LATIN else _other_fit
        for letter, count in letters.items():
            score += count * math.log(chances.get(letter) or _unlisted(letter, encoding))
        return score + sum(count * math.log(fit(shape)) for shape, count in shapes.items())

    alphabets = (*LATIN, *OTHER, *WIDE)
    candidates = ((each, name) for each in alphabets for name in each.encodings.split())
    return max(candidates, key=likelihood)[1]


def _contexts(text: str) -> tuple[Counter[str], Counter[str], float]:
    """The characters beyond ASCII, the kinds around each, and the chance of the text's oddities."""
    has_lone_quote = ("«" in text) != ("»" in text) or ("„" in text and not {*"“”"} & {*text})
    oddity = _UNPAIRED_QUOTE if has_lone_quote else 1.0
    if sum(map(str.isupper, text)) > 3 + 9 * sum(map(str.islower, text)):
        text, oddity = text.replace("İ", "i").lower(), oddity * _ALL_CAPITALS
    letters = Counter(each for each in text if not each.isascii())
    kinds = f"  {text.translate({ord(each): _kind(each) for each in set(text)})} "
    found = re.finditer(r"(?=(..[EeXW$*].))", kinds)
    return letters, Counter(each[1] for each in found), oddity


def _kind(character: str) -> str:
    """A, a and 0 are ASCII; E, e and X are letters beyond it, by case; W is wide; * is a sign."""
    if character.isascii():
        kinds = ("A", character.isupper()), ("a", character.islower()), ("0", character.isdigit())
        return next((kind for kind, fits in kinds if fits), " ")
    if character in "’´\xa0…–—·":  # These stand anywhere.
        return " "
    if character >= "\u3000":
        return "W"
    if character in "£€¢¥°ºª½¼²":
        return "$"
    if character.isupper() or character.islower():
        return "E" if character.isupper() else "e"
    return "X" if character.isalpha() or "\u0300" <= character <= "\u0e7f" else "*"


def _latin_fit(shape: str) -> float:
    """Accented letters stand among plain ones."""
    before, own, after = list(shape[1:])
    if own in "Ee" and before in "Ee":
        return _fit(shape) * (0.02 if after in "Ee" else 0.2)
    return _fit(shape) * (0.1 if own in "Ee" and not (before + after).strip(" 0*$") else 1)


def _other_fit(shape: str) -> float:
    """Other scripts fill whole words."""
    before, own, after = list(shape[1:])
    mixed = sum(each in "Aa" for each in (before, after)) * (own in "EeXW")
    is_alone = own in "EeX" and before not in "EeX" and after not in "EeX"
    return _fit(shape) * (0.03 if own == "W" else 0.001) ** mixed * (0.1 if is_alone else 1)


def _fit(shape: str) -> float:
    earlier, before, own, after = list(shape)
    letters = sum(each in "AaEeX" for each in (before, after))
    if own == "$":
        return 10 if "0" in (before, after) else 0.03**letters
    if own == "*":
        return 0.001 if letters == 2 else 1
    chance = 0.01 if own != "W" and "0" in (before, after) else 1
    if own == "E":
        return chance * (0.001 if before in "ae" else 1 if {earlier, before} <= {*"AE"} else 0.2)
    if own == "e" and ({earlier, before} <= {*"AE"} or after == "A"):
        return chance * 0.01
    return chance


@functools.cache
def _chances(letters: str) -> dict[str, float]:
    weights = {letter: 1 / (rank + 4) for rank, letter in enumerate(letters)}
    total = sum(weights.values()) * (2 if letters[0] >= "\u3000" else 1)  # Thousands are unlisted.
    small = {each: weight / total for each, weight in weights.items()}
    return {each.upper(): chance for each, chance in small.items()} | small | _SIGNS


def _unlisted(character: str, encoding: str) -> float:
    if character == "\ufffd" or "\x80" <= character <= "\x9f":
        return _IMPOSSIBLE
    if encoding not in _EVERYDAY:
        return _RARE * (10 if character.isalpha() else 1)
    standard, first, last = _EVERYDAY[encoding]
    is_kana = "\u3041" <= character <= "\u30fc" and standard == "euc_jp"
    if is_kana or character in "\u3000、。，！？：（）「」『』《》～・":
        return _KANA_OR_STOP
    code = character.encode(standard, "ignore")
    is_everyday = len(code) == 2 and first <= code[0] <= last
    is_extension = standard == "cp949" and code[-1:] < b"\xa1"
    return _EVERYDAY_IDEOGRAPH if is_everyday and not is_extension else _RARE_IDEOGRAPH
