"""What all results share."""

import pytest

import rbd


@pytest.mark.parametrize("limit", [-1, 2.5, "all"])
def test_a_frame_takes_a_whole_number_of_rows(bridge, limit):
    with pytest.raises(rbd.ModelError, match="limit must be a whole number"):
        rbd.cut_sets(bridge).to_pandas(limit)
