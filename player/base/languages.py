"""The English names of the languages that films commonly carry, by ISO 639 code."""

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
