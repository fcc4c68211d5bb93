import pytest

from xl_actuarial.workbook import recalculate


@pytest.fixture(params=["ours", pytest.param("calc", marks=pytest.mark.slow)])
def recalculated(request):
    """A path's workbook with some cells changed, by our own engine or by LibreOffice."""
    if request.param == "calc":
        return request.getfixturevalue("calc").recalculate
    return lambda path, inputs=None: recalculate(path, inputs=inputs)
