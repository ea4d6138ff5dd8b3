"""M3U lists, and file:// addresses."""

import shutil

import pytest

from hdrplay import sources
from hdrplay.base import notices
from hdrplay.base.errors import Error
from hdrplay.model.input_options import InputOptions

NAME = "Amélie à 100% #1.mkv"


def found(*names):
    """Where each source is, and the notices. Each must open."""
    told = []
    with notices.listening(told.append):
        playlist = sources.find(names, whole_sequence=True)
    for source in playlist:
        source.open(InputOptions()).close()
    return [str(each.folder / each.name) for each in playlist], [each.text for each in told]


@pytest.fixture
def episode(server):
    (server.folder / "one").mkdir()
    return shutil.copy(server.folder / "short.mkv", server.folder / "one" / NAME)


@pytest.mark.parametrize(
    ("encoding", "ending"), [("utf-8-sig", "\r\n"), ("utf-16", "\r"), ("cp1252", "\n\n")]
)
def test_a_local_list_as_editors_save_it(server, episode, encoding, ending):
    lines = "#EXTM3U", "#EXTINF:2,One", f" one\\{NAME} ", server.url("short.ts"), episode.as_uri()
    (path := server.folder / "a.M3U").write_bytes(ending.join(lines).encode(encoding))
    assert found(path) == ([str(episode), server.url("short.ts"), str(episode)], [])


def test_a_missing_item_and_an_inner_list_are_left_out(server):
    (path := server.folder / "a.m3u").write_text(f"x.mkv\na.m3u\n{server.url('a.m3u')}\nshort.ts")
    places, told = found(path)
    assert places == [str(server.folder / "short.ts")]
    assert ["within a list" in each for each in told] == [False, True, True]
    assert not server.requests


def test_a_shells_star_names_each_item_once(server):
    (path := server.folder / "a.m3u").write_text("short.ts")
    assert len(found(path, server.folder / "short.ts")[0]) == 1


@pytest.mark.parametrize("name", ["a.m3u8", "list.php"])
def test_a_fetched_list_goes_by_its_own_address_and_login(server, episode, name):
    (episode.parent / name).write_text(f"#EXTM3U\n{NAME}\n../short.ts\n/short.mp4\n")
    server.login, server.redirects = "me:pw", {f"/{name}": f"one/{name}"}
    places, told = found(server.url(name, "me:pw"))
    assert (places[1:], told) == ([server.url("short.ts"), server.url("short.mp4")], [])


def test_a_fetched_list_opens_no_local_file(server, episode):
    lines = episode.as_uri(), f"file:{episode}", "C:\\a.mkv", str(episode)
    (server.folder / "a.m3u").write_text("\n".join(lines))
    told = []
    with notices.listening(told.append):
        (source,) = sources.find([server.url("a.m3u")], whole_sequence=True)
    assert len(told) == 3
    with pytest.raises(Error, match="404"):
        source.open(InputOptions())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("#EXTM3U\n#EXT-X-TARGETDURATION:2\nshort.ts", "HLS"),
        ("<html>", "not an M3U"),
        ("#", "nothing"),
    ],
)
def test_what_is_no_list_of_films_gets_one_line(server, text, message):
    (server.folder / "a.m3u8").write_text(text)
    for name in (server.url("a.m3u8"), server.folder / "a.m3u8"):
        with pytest.raises(Error, match=rf"a\.m3u8: .*{message}.*; "):
            found(name)


def test_a_file_address_is_a_path(episode):
    assert found(episode.as_uri())[0] == [str(episode)]
    with pytest.raises(Error, match="another machine"):
        found("file://films/a.mkv")
