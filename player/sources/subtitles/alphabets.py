"""What tells languages apart in a legacy encoding: their letters and their shortest words."""

from typing import NamedTuple


class Alphabet(NamedTuple):
    languages: str  # by their English names
    encodings: str  # the most usual first
    letters: str  # those beyond ASCII, the commonest first
    words: str = ""  # common ones in plain ASCII


_WESTERN, _CENTRAL = "cp1252 iso8859_15 mac_roman cp850", "cp1250 iso8859_2 cp852"
_CYRILLIC, _BALTIC = "cp1251 koi8_r cp866 iso8859_5", "cp1257 iso8859_13 iso8859_4"

# Ties go to the first.
LATIN = (
    Alphabet("English Indonesian Malay Filipino Welsh", _WESTERN, "éèñáíóçïàüöêâ",
             "the you that and what this with have your it's don't is of was"),
    Alphabet("French", _WESTERN, "éàèçêôîùâûœïë", "je vous pas est les une qui c'est nous et dans"),
    Alphabet("German", _WESTERN, "üäöß", "ich nicht das ist und sie ein wir der die du"),
    Alphabet("Spanish Galician Basque", _WESTERN, "íáéóñúü", "que el los por una con es pero y"),
    Alphabet("Portuguese", _WESTERN, "ãéáêçóíúõàâô", "que um uma com eu isso para os ele em"),
    Alphabet("Italian", _WESTERN, "èàòùéì", "che non di il per sono una ho questo"),
    Alphabet("Catalan", _WESTERN, "éàèóíçòúïü", "que els amb per una ho"),
    Alphabet("Swedish", _WESTERN, "äåöé", "jag det inte och att som vad"),
    Alphabet("Finnish", _WESTERN, "äö", "ei olen mutta oli kun ole"),
    Alphabet("Danish Norwegian", _WESTERN, "åøæé", "jeg det ikke og har til er"),
    Alphabet("Dutch", _WESTERN, "éëïóè", "ik het niet een dat van wat"),
    Alphabet("Albanian", _WESTERN, "ëç", "nuk dhe nga"),
    Alphabet("Icelandic Irish", _WESTERN, "ðáíþéóæöúý", "ekki og er"),
    Alphabet("Polish", _CENTRAL, "łężąśóćńź", "nie jest jak tak ale czy mnie w z"),
    Alphabet("Czech", _CENTRAL, "íáěéžřšýčůťňúďó", "jsem jsi ale tak jak se je"),
    Alphabet("Slovak", _CENTRAL, "áíčžšýéúťľôďňäóĺŕ", "som sa ako nie ale je"),
    Alphabet("Hungarian", _CENTRAL, "éáöóíőüúű", "az nem hogy egy meg ez vagy"),
    Alphabet("Romanian", "cp1250", "ăşţîâ", "nu este sunt pe cu asta pentru"),
    Alphabet("Croatian Bosnian Serbian Slovenian", _CENTRAL, "ščžćđ",
             "je sam nije ali kako ovo sem kaj za"),
    Alphabet("Turkish", "cp1254", "ıüşçğöİâ", "bir bu ben ve ama evet"),
    Alphabet("Lithuanian", _BALTIC, "šėąžųįūčę", "tai kad ir kaip taip yra"),
    Alphabet("Latvian", _BALTIC, "āēīšūļņžķģč", "ir tas nav ka ko"),
    Alphabet("Estonian", "cp1257 cp1252", "äõüöšž", "ei see mis kui oli seda"),
    Alphabet("Vietnamese", "cp1258", "\u0301\u0300\u0323đôâ\u0309êươà\u0303áăóúíùé", "anh cho"),
)  # fmt: skip
OTHER = (
    Alphabet("Russian", _CYRILLIC, "оеатнисрвлмдкуяпыьчбзгжйшхюэщцёфъ"),
    Alphabet("Ukrainian", "cp1251 koi8_u", "оаниетіврсмдкулпязьбйчгжщєхшюцїфґ"),
    Alphabet("Bulgarian", _CYRILLIC, "аеотинсрвдклмпзъябгучщшжйхцфюь"),
    Alphabet("Serbian Macedonian", "cp1251 iso8859_5", "аеоинтсрдмувјклпзбгшчћжњцхљђфќѓџѕ"),
    Alphabet("Greek", "cp1253 iso8859_7", "αοετνισρμπυκηςίλάέόδγωήθύχώφβξζψϊ"),
    Alphabet("Hebrew", "cp1255", "יוהאלתמרבנשםכדעחקזןסךפטצגףץ"),
    Alphabet("Arabic Persian Urdu", "cp1256 iso8859_6",
             "اليمنوهترأبكدعسفقحةذجشإصىخطئزضثغءظآؤپکچگ"),
    Alphabet("Thai", "cp874", "าน่อร้เกงมัยีวคไดทหลจะตบิแสชุขพปูื็ใึำ์ถผโณฉธซญษศ"),
)  # fmt: skip
WIDE = (
    Alphabet("Japanese", "cp932 euc_jp",
             "いのなたてっだんしかはるにとうでがれをすらもこまあ、。よおそくりさきけ"),
    Alphabet("Chinese", "gb18030",
             "我的你是了不们这一他么在有个，。好来人那要会就什没到说吗为想能上去道"),
    Alphabet("Chinese Cantonese", "cp950",
             "我的你是了不們這一他麼在有個，。好來人那要會就什沒到說嗎為想能上去道"),
    Alphabet("Korean", "cp949", "이어가다요그는지고아하에나을게해서니도은리한거있내야기사면들"),
)  # fmt: skip
