"""What the tests of each model's whole range share."""

import numpy as np
from hypothesis import reject
from hypothesis import strategies as st

from invsim.core.errors import InputError


def powers(low, high):
    """Numbers spread evenly in their logarithm."""
    return st.integers(10 * low, 10 * high).map(lambda tenths: 10 ** (tenths / 10))


def solved(model, **values):
    """The case and its result. Only validation may refuse it, and every table must be finite."""
    try:
        case, _ = model.parameters.build_blanking(values)
    except InputError:
        reject()
    (result,) = model.solve([case])
    for name in result.tables:
        try:
            table = result.table(name)
        except InputError as error:
            assert "limit" in str(error)
        else:
            assert np.isfinite(table.select_dtypes("number").to_numpy(float)).all()
    return case, result


def noted(result, words):
    return any(words in note for note in result.notes)
