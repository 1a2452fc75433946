"""The type that carries a public attribute."""

import numpy as np
import pytest

from raymotif.attributes import Attribute


@pytest.mark.parametrize(
    ("cells", "values", "column"),
    [
        (["b", "", "a", None, "b"], ("a", "b", None), ["b", None, "a", None, "b"]),
        (["10", "9", "x", "09"], ("09", "9", "10", "x"), ["10", "9", "x", "09"]),
        ([2008.0, np.nan, np.int64(7)], (7, 2008, None), [2008, None, 7]),
        ([0.5, 2], (0.5, 2.0), [0.5, 2.0]),
        ([True, np.False_], (False, True), [True, False]),
        ([True, 1, "1"], ("1", "True"), ["True", "1", "1"]),
        ([np.inf, 1], ("1", "inf"), ["inf", "1"]),
    ],
)
def test_values_are_sorted_and_of_one_type_with_the_missing_one_last(cells, values, column):
    attribute = Attribute.of("a", cells)
    assert repr((attribute.values, attribute.column())) == repr((values, column))
    assert attribute.codes.dtype == np.int32
    assert attribute.sizes().tolist() == [column.count(value) for value in values]
