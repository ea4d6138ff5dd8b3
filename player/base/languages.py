"""The English names of the languages that films commonly carry, by ISO 639 code."""

import re
from collections.abc import Sequence

from .errors import UsageError

_CODES = {
    "Albanian": "sq alb sqi", "Arabic": "ar ara", "Basque": "eu baq eus", "Bengali": "bn ben",
    "Bosnian": "bs bos", "Bulgarian": "bg bul", "Cantonese": "yue", "Catalan": "ca cat",
    "Chinese": "zh chi zho", "Croatian": "hr hrv", "Czech": "cs cze ces", "Danish": "da dan",
    "Dutch": "nl dut nld", "English": "en eng", "Estonian": "et est", "Filipino": "tl tgl fil",
    "Finnish": "fi fin", "French": "fr fre fra", "Galician": "gl glg", "German": "de ger deu",
    "Greek": "el gre ell", "Hebrew": "he heb", "Hindi": "hi hin", "Hungarian": "hu hun",
    "Icelandic": "is ice isl", "Indonesian": "id ind", "Irish": "ga gle", "Italian": "it ita",
    "Japanese": "ja jpn", "Korean": "ko kor", "Latvian": "lv lav", "Lithuanian": "lt lit",
    "Macedonian": "mk mac mkd", "Malay": "ms may msa", "Norwegian": "no nor nb nob nn nno",
    "Persian": "fa per fas", "Polish": "pl pol", "Portuguese": "pt por", "Romanian": "ro rum ron",
    "Russian": "ru rus", "Serbian": "sr srp", "Slovak": "sk slo slk", "Slovenian": "sl slv",
    "Spanish": "es spa", "Swedish": "sv swe", "Tamil": "ta tam", "Telugu": "te tel",
    "Thai": "th tha", "Turkish": "tr tur", "Ukrainian": "uk ukr", "Urdu": "ur urd",
    "Vietnamese": "vi vie", "Welsh": "cy wel cym",
}  # fmt: skip
_NAMES = {code: name for name, codes in _CODES.items() for code in (*codes.split(), name.lower())}


def known_language(tag: str | None) -> str | None:
    """The name for a tag such as "fr", "fre", "French" or "fr-CA"."""
    return _NAMES.get((tag or "").lower().replace("_", "-").partition("-")[0])


def language_name(tag: str | None) -> str | None:
    """An unknown tag stands for itself, and an undetermined one gives None."""
    if not tag or tag == "und":
        return None
    name, region = known_language(tag), tag.replace("_", "-").partition("-")[2]
    return f"{name} ({region})" if name and region else name or tag


def three_letter_code(tag: str | None) -> str | None:
    """As containers store it."""
    codes = (tag or "", *_CODES.get(known_language(tag) or "", "").split())
    return next((code.lower() for code in codes if len(code) == 3), None)


def same_language(one: str | None, other: str | None) -> bool:
    """Whatever their regions. Two that are undetermined are the same."""
    return _without_region(one) == _without_region(other)


def parse_languages(given: object) -> tuple[str, ...]:
    """From "fr,en", or from a list."""
    words = given if isinstance(given, list | tuple) else str(given).split(",")
    tags = tuple(filter(None, (str(each).strip() for each in words)))
    for tag in tags:
        if not (known_language(tag) or re.fullmatch(r"[A-Za-z]{2,3}([-_][A-Za-z0-9]+)*", tag)):
            raise UsageError(f"there is no language {tag!r}; give codes with commas, as fr,en")
    return tags


def in_first_language(wanted: Sequence[str], tags: Sequence[str | None]) -> list[int]:
    """The indices of the tags in the first of these languages that any is in.

    Those of the region that it names, as "pt-BR" does, come first.
    """
    for language in wanted:
        if found := [at for at, tag in enumerate(tags) if same_language(tag, language)]:
            name = (language_name(language) or "").lower()
            exact = [at for at in found if (language_name(tags[at]) or "").lower() == name]
            return sorted(found, key=lambda at: at not in exact) if "(" in name else found
    return []


def _without_region(tag: str | None) -> str:
    return known_language(tag) or re.split("[-_]", (tag or "und").lower())[0]
