import pytest

from hdrplay.base import notices
from hdrplay.base.errors import Error
from hdrplay.base.notices import Kind, Notice


def test_a_notice_reaches_listeners_as_a_value_and_the_logger_as_a_line(caplog):
    heard = []
    with notices.listening(heard.append), notices.reporting_errors():
        raise Error("it is damaged; copy it again", source="a.exr")
    notices.warn("nobody listens to this one")
    assert heard == [Notice(Kind.WARNING, "a.exr: it is damaged; copy it again", "a.exr")]
    assert caplog.messages == [heard[0].text, "nobody listens to this one"]


def test_an_ignored_setting_is_a_python_warning_and_once_gives_each_text_once():
    once = notices.Once()
    with pytest.warns(UserWarning, match="no effect") as caught:  # noqa: PT031
        for name in ("key", "bias", "key"):
            once.warn(f"{name} has no effect", kind=Kind.IGNORED)
    assert [str(each.message).split()[0] for each in caught] == ["key", "bias"]
