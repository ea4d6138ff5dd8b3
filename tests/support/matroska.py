"""Matroska's editions, which ffmpeg cannot write."""

import videos

CHAPTERS, CUES = 0x1043A770, 0x1C53BB6B


def element(name, *content):
    data = b"".join(each.to_bytes(8) if isinstance(each, int) else each for each in content)
    return name.to_bytes((name.bit_length() + 7) // 8) + (1 << 56 | len(data)).to_bytes(8) + data


def chapter(start, end, title, *, hidden=0, enabled=1, link=None):
    return element(
        0xB6,
        element(0x73C4, hash((start, end)) % 1000 + 1),
        element(0x91, round(start * 1e9)),
        element(0x92, round(end * 1e9)),
        element(0x98, hidden),
        element(0x4598, enabled),
        element(0x6E67, link) if link else b"",
        element(0x80, element(0x85, title.encode())),
    )


def edition(*chapters, ordered=0, default=0):
    return element(0x45B9, element(0x45DD, ordered), element(0x45DB, default), *chapters)


def with_editions(ffmpeg, path, *editions, at_end=False):
    """Two seconds at 25 fps. At the end, the chapters take the cues' place in the seek head."""
    ffmpeg(*videos.pattern(50), "-write_crc32", "0", path)
    data, chapters = path.read_bytes(), element(CHAPTERS, *editions)
    start = data.index(b"\x18\x53\x80\x67") + 12
    at = data.rindex(CUES.to_bytes(4)) if at_end else data.index(b"\x1f\x43\xb6\x75")
    if at_end:
        body = data[start:at].replace(CUES.to_bytes(4), CHAPTERS.to_bytes(4), 1) + chapters
    else:
        body = data[start:at].replace(CUES.to_bytes(4), b"\x19\x41\xa4\x68", 1) + chapters
        body += data[at : data.rindex(CUES.to_bytes(4))]
    path.write_bytes(data[: start - 12] + element(0x18538067, body))
    return path
