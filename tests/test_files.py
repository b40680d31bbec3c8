"""Writing a file whole or not at all."""

import sys

import pytest

from rbd import ModelError
from rbd.files import write_whole


def test_a_folder_whose_name_is_too_long_is_refused(tmp_path):
    with pytest.raises(ModelError, match=r"written|no folder"):
        write_whole(tmp_path / ("x" * 300) / "model.yaml", "text")


@pytest.mark.skipif(sys.platform == "win32", reason="needs symbolic links")
def test_a_link_is_written_through_and_a_loop_of_links_is_refused(tmp_path):
    (tmp_path / "link.yaml").symlink_to("model.yaml")
    write_whole(tmp_path / "link.yaml", "text")
    assert (tmp_path / "model.yaml").read_text() == "text"
    (tmp_path / "loop.yaml").symlink_to("loop.yaml")
    with pytest.raises(ModelError, match="loop of links"):
        write_whole(tmp_path / "loop.yaml", "text")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["link.yaml", "loop.yaml", "model.yaml"]
