import pytest

from asrfuse.audio import load_clip
from asrfuse.errors import AsrfuseError
from asrfuse.schemas import Audio


def test_a_clip_is_found_by_its_id(tmp_path):
    (tmp_path / "a.1.wav").write_bytes(b"one")
    (tmp_path / "b.flac").write_bytes(b"two")
    assert load_clip(tmp_path, "a.1") == Audio("a.1", b"one")
    assert load_clip(str(tmp_path), "b", channel=1) == Audio("b", b"two", channel=1)


@pytest.mark.parametrize(
    "name", ["absent", "nul\0", "x" * 1000, "\ud800"], ids=["absent", "nul", "long", "surrogate"]
)
def test_an_id_with_no_file_has_no_clip(tmp_path, name):
    assert load_clip(tmp_path, name) is None


def test_an_id_cannot_lead_out_of_the_folder(tmp_path):
    (tmp_path / "clips").mkdir()
    (tmp_path / "outside.wav").write_bytes(b"private")
    assert load_clip(tmp_path / "clips", "../outside") is None
    assert load_clip(tmp_path / "clips", str(tmp_path / "outside")) is None


def test_a_missing_folder_is_an_error(tmp_path):
    with pytest.raises(AsrfuseError, match="nowhere: not a folder"):
        load_clip(tmp_path / "nowhere", "a")
