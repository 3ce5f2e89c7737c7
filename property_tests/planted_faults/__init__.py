"""Shows that the tests have teeth: `python -m property_tests.planted_faults [WORD ...]`."""
