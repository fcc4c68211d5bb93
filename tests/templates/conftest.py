import pytest

# The tests that calculate every template, or rebuild it. The two valuations take seconds each time.
CALCULATING = ("test_inputs.py", "its_builder_makes", "recalculates_and_freezes")


def pytest_itemcollected(item):
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    if parameters.get("template", "").endswith("_valuation") and any(x in item.nodeid for x in CALCULATING):
        item.add_marker(pytest.mark.slow)
