"""Text in a legacy encoding reads as it was written."""

import pytest
from subtitle_files import shown, written

from hdrplay.base import notices
from hdrplay.sources.subtitles import files

POLISH = "Wciąż śpisz? Są tu książki, których nie znajdziesz później."
RUSSIAN = "Я не знаю, что он хотел сказать. Пойдём домой, уже поздно."
JAPANESE = "彼が何を言いたかったのか分からない。もう遅いから、帰ろう。"


def cue(text, number=1):
    return f"{number}\n00:00:{number:02},000 --> 00:00:{number:02},900\n{text}\n\n"


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("iso8859_2", POLISH), ("cp1250", POLISH), ("cp852", POLISH),
        ("iso8859_2", "Už jsem ti říkal, že to není ještě všechno."),
        ("koi8_r", RUSSIAN), ("cp866", RUSSIAN), ("iso8859_5", RUSSIAN),
        ("koi8_r", RUSSIAN.upper()), ("cp1251", RUSSIAN.upper()),
        ("koi8_u", "Я не знаю, що він хотів сказати. Ходімо, вже є їжа."),
        ("iso8859_7", "Άσε με, δεν ξέρω τι ήθελε να πει."),
        ("euc_jp", JAPANESE), ("iso2022_jp", JAPANESE), ("utf-32", JAPANESE),
        ("mac_roman", "Où est passé l'été ? Très bien, à présent."),
        ("iso8859_15", "Ça coûte 5 €, ma sœur."),
        ("cp1252", "That costs £5."), ("cp1252", "½ a pint"), ("cp1252", "¿Qué?"),
        ("cp1252", "It’s 20° outside…"), ("cp1252", "Mañana"), ("cp1252", "A naïve café"),
        ("cp1252", "Größe"), ("cp1250", "Właśnie"), ("cp1251", "<i>Привет</i>"), ("cp932", "はい"),
    ],
)  # fmt: skip
def test_the_text_tells(tmp_path, encoding, text):
    track = files.named(written(tmp_path / "a.srt", cue(text), encoding))
    assert shown(track, 1) == [text.replace("<i>", "*").replace("</i>", "*")]


@pytest.mark.parametrize(
    ("name", "encoding", "text"),
    [
        ("a.en.srt", "cp1252", "£5"), ("a.en.hi.srt", "cp1252", "£"), ("a.pl.srt", "cp1250", "Ł5"),
        ("a_pl.srt", "iso8859_2", "Są"), ("Let.It.Be.slv.forced.srt", "cp1250", "čaj"),
        ("2_Croatian.srt", "iso8859_2", "Što?"), ("a.pt-BR.srt", "cp1252", "É"),
        ("a.ru.srt", "koi8_r", "Да"), ("a.ru.srt", "cp1251", "Я"), ("a.ja.srt", "euc_jp", "東京"),
        ("a.en.srt", "cp1251", RUSSIAN),
    ],
)  # fmt: skip
def test_the_name_tells_unless_the_text_denies_it(tmp_path, name, encoding, text):
    assert shown(files.named(written(tmp_path / name, cue(text), encoding)), 1) == [text]


@pytest.mark.parametrize(("encoding", "text"), [("cp1250", POLISH), ("koi8_r", RUSSIAN)])
def test_the_first_accent_may_come_late(tmp_path, encoding, text):
    srt = cue("Plain words.") * 3000 + cue(text, 2)
    assert shown(files.named(written(tmp_path / "a.srt", srt, encoding)), 2) == [text]


@pytest.mark.parametrize("first", ["utf-8", "utf-8-sig"])
def test_files_joined_in_two_encodings(tmp_path, first):
    (path := tmp_path / "a.srt").write_bytes(
        cue(POLISH).encode(first) + cue(RUSSIAN, 2).encode("koi8_r")
    )
    posted, track = [], files.named(path)
    with notices.listening(posted.append):
        assert shown(track, 1) + shown(track, 2) == [POLISH, RUSSIAN]
    assert ["read as KOI8-R;" in each.text for each in posted] == [True]
