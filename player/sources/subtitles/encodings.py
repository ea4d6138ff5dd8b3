"""Decodes a text file that may not say how it is encoded."""

import codecs
import math
import re
from collections import Counter

from ...base.languages import known_language

# A language's code page, and its letters beyond ASCII, the commonest first. Ties go to the first.
_LATIN = (
    ("French", "cp1252", "éàèçêôîùâûœïë"), ("German", "cp1252", "üäöß"),
    ("Spanish", "cp1252", "íáéó¿ñú¡ü"), ("Portuguese", "cp1252", "ãéáêçóíúõàâô"),
    ("Italian", "cp1252", "èàòùéì"), ("Swedish", "cp1252", "äåöé"), ("Danish", "cp1252", "åæøé"),
    ("Dutch", "cp1252", "éëïóè"), ("Icelandic", "cp1252", "ðáíþéóæöúý"),
    ("Polish", "cp1250", "łężąśóćńź"), ("Czech", "cp1250", "íáěéžřšýčůťňúďó"),
    ("Slovak", "cp1250", "áíčžšýéúťľôďňäóĺŕ"), ("Hungarian", "cp1250", "éáöóíőüúű"),
    ("Romanian", "cp1250", "ăşţîâ"), ("Croatian", "cp1250", "ščžćđ"),
    ("Turkish", "cp1254", "ıüşçğöİâ"), ("Lithuanian", "cp1257", "šėąžųįūčę"),
    ("Latvian", "cp1257", "āēīšūļņžķģč"), ("Estonian", "cp1257", "äõüöšž"),
    ("Vietnamese", "cp1258", "\u0301\u0300\u0323đôâ\u0309êươà\u0303áăóúíùé"),
)  # fmt: skip
_OTHER = (
    ("Russian", "cp1251", "оеатнисрвлмдкуяпыьчбзгжйшхюэщцёфъіїєј"),
    ("Greek", "cp1253", "αοετνισρμπυκηςίλάέόδγωήθύχώφβξζψ"),
    ("Hebrew", "cp1255", "יוהאלתמרבנשםכדעחקזןסךפטצגףץ"),
    ("Arabic", "cp1256", "اليمنوهترأبكدعسفقحةذجشإصىخطئزضثغءظآؤپکچگ"),
    ("Thai", "cp874", "าน่อร้เกงมัยีวคไดทหลจะตบิแสชุขพปูื็ใึำ์ถผโณฉธซญษศ"),
    ("Japanese", "cp932", "いのなたてっだんしかはるにとうでがれをすらもこまあ、。よおそくりさきけ"),
    ("Chinese", "cp936", "我的你是了不们这一他么在有个，。好来人那要会就什没到说吗为想能上去道"),
    ("Chinese", "cp950", "我的你是了不們這一他麼在有個，。好來人那要會就什沒到說嗎為想能上去道"),
    ("Korean", "cp949", "이어가다요그는지고아하에나을게해서니도은리한거있내야기사면들"),
)  # fmt: skip
_PUNCTUATION = "’‘“”„«»…–—°\xa0،؟"
_RARE, _IMPOSSIBLE = 1e-4, 1e-8  # the chance of a character outside the list, and of a bad byte
_NAMED_LANGUAGE_ODDS = 1000
_SAMPLE = 2**16  # bytes


def decoded(data: bytes, language: str | None = None) -> tuple[str, str | None]:
    """The text, and the Windows code page if one had to be guessed. Bad bytes become U+FFFD."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace"), None
    even, odd = data[:200:2].count(0), data[1:200:2].count(0)
    if max(even, odd) > 10 + 4 * min(even, odd):  # Times are ASCII, whatever the language.
        return data.decode("utf-16-be" if even > odd else "utf-16-le", "replace"), None
    text = data.decode("utf-8-sig", "replace")
    bad, wide = text.count("\ufffd"), len(text) - len(text.encode("ascii", "ignore"))
    if bad * 5 <= wide or data.startswith(codecs.BOM_UTF8):
        return text, None
    page = _likeliest_code_page(data[:_SAMPLE], known_language(language))
    return data.decode(page, "replace"), page


def _likeliest_code_page(sample: bytes, language: str | None) -> str:
    def likelihood(candidate: tuple[str, str, str]) -> float:
        name, page, letters = candidate
        weights = {letter: 1 / (rank + 4) for rank, letter in enumerate(letters)}
        total = sum(weights.values())
        chances = {each.upper(): weight / total / 10 for each, weight in weights.items()}
        chances |= {each: weight / total for each, weight in weights.items()}
        chances |= dict.fromkeys(_PUNCTUATION, 0.01) | {"\ufffd": _IMPOSSIBLE}
        counts = Counter(each for each in sample.decode(page, "replace") if not each.isascii())
        score = sum(count * math.log(chances.get(each, _RARE)) for each, count in counts.items())
        return score + math.log(_NAMED_LANGUAGE_ODDS) if name == language else score

    # Accented letters stand among plain ones, and other scripts fill whole words.
    runs = re.findall(rb"[\x80-\xff]+", sample)
    is_latin = sum(map(len, runs)) < 2 * len(runs)
    return max(_LATIN if is_latin else _OTHER, key=likelihood)[1]
