"""The stream of draws is the specified one."""

import hashlib
from itertools import islice

import pytest

from tzap_ref import LimitError, RandomDomain, TzapError
from tzap_ref.domains.draws import draws, fresh_seed


def specified(seed, k, stream, index):
    size = 16 * ((k + 127) // 128)
    text = f"tzap-ref/1/{seed}/{stream}/{index // 256}".encode("ascii")
    return (
        int.from_bytes(hashlib.shake_128(text).digest(size * (index % 256 + 1))[-size:], "little")
        % 2**k
    )


@pytest.mark.parametrize("k", [1, 7, 64, 65, 128, 129, 256, 257])
@pytest.mark.parametrize(("seed", "stream"), [(0, 0), (12, 3), (2**127 + 1, 10)])
def test_draws_are_shake_128_of_seed_stream_and_block(k, seed, stream):
    drawn = list(islice(draws(seed, k, stream), 520))
    for index in (0, 1, 2, 100, 255, 256, 257, 511, 512, 519):
        assert drawn[index] == specified(seed, k, stream, index)


def test_the_defaults_are_128_bits_and_stream_zero():
    assert RandomDomain(seed=5).fresh() == next(draws(5, 128)) == specified(5, 128, 0, 0)
    assert RandomDomain(seed=5).k == 128


def test_the_domain_draws_from_the_stream_that_it_is_given():
    assert RandomDomain(64, 5, stream=2).fresh() == specified(5, 64, 2, 0)


def test_a_fresh_seed_is_128_bits_from_the_operating_system(monkeypatch):
    monkeypatch.setattr("os.urandom", lambda size: b"\xff" * size)
    assert fresh_seed() == RandomDomain().seed == 2**128 - 1
    assert RandomDomain(seed=0).seed == 0


def test_k_runs_from_1_to_65536():
    assert RandomDomain(1, 0).one == 1
    assert RandomDomain(65536, 0).one.bit_count() == 65536
    for k in (0, -1):
        with pytest.raises(TzapError, match="at least 1 bit"):
            RandomDomain(k)
    with pytest.raises(LimitError, match="the most is 65536"):
        RandomDomain(65537)
