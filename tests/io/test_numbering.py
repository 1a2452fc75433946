"""The quick ways to number ids never merge or split one."""

import numpy as np
import pyarrow as pa
import pytest

from raymotif.io.edges.id_numbers import number_ends
from tests.io.support import edges_of, read


def test_ids_keep_their_numbers_from_chunk_to_chunk():
    rng = np.random.default_rng(0)
    pool = ["", "a\0", "a", *("é" * (k % 23) + str(k) for k in range(300))]
    rows = pa.array(sorted((pool[k] for k in rng.integers(len(pool), size=2000)), key=len))
    column = pa.chunked_array([rows[:3], rows[3:3], rows[3:700], rows[700:], rows[5:90]])
    ids, first, second = number_ends(column, column[::-1])
    assert ids.take(first).to_pylist() == ids.take(second).to_pylist()[::-1] == column.to_pylist()
    assert len(ids) == len(set(rows.to_pylist()))


@pytest.mark.parametrize("prefix", ["", "v"])
def test_a_file_of_many_blocks(saved, prefix):
    pairs = np.random.default_rng(0).integers(150, size=(600_000, 2)) * 1001
    text = "".join(f"{prefix}{one},{prefix}{other}\n" for one, other in pairs.tolist())
    distinct, counts = np.unique(np.sort(pairs) @ [10**6, 1], return_counts=True)
    expected = {
        tuple(sorted(f"{prefix}{end}" for end in divmod(pair, 10**6))): count
        for pair, count in zip(distinct.tolist(), counts, strict=True)
        if pair // 10**6 != pair % 10**6
    }
    assert edges_of(read(saved(text), count=True).graph) == expected


def test_padding_is_seen_in_any_block_of_the_text(saved):
    assert edges_of(read(saved("ann,bo\n" * 50_000 + "ann, bo\n")).graph) == {("ann", "bo"): 1}
