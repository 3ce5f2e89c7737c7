"""The Hypothesis profiles. Pick one with `--hypothesis-profile`; the default is `ci`.

`ci` is seeded, so each run tries the same examples. `thorough` draws new ones each time.
`unshrunk` is `ci` stopping at the first failure, for the planted faults.
"""

from hypothesis import HealthCheck, Phase, settings

_UNTIMED = settings(
    deadline=None,
    database=None,
    print_blob=True,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile("ci", _UNTIMED, max_examples=60, derandomize=True)
settings.register_profile("thorough", _UNTIMED, max_examples=4000, derandomize=False)
settings.register_profile(
    "unshrunk",
    settings.get_profile("ci"),
    phases=[Phase.explicit, Phase.generate],
    report_multiple_bugs=False,
)


def pytest_configure(config):
    settings.load_profile(config.getoption("--hypothesis-profile") or "ci")
