import numpy as np
import pytest

from cgolay_hpc.engines.join import keys
from tests.joining import image_of, pack, powers


def random_entries(size):
    return np.random.default_rng(size).integers(0, 4, (50, size), dtype=np.uint8)


@pytest.mark.parametrize("size", range(17))
def test_halves_unpack_to_what_was_packed(size):
    entries = random_entries(size)
    assert np.array_equal(keys.unpack(pack(entries), size), entries)


@pytest.mark.parametrize("size", range(1, 17))
@pytest.mark.parametrize("fold", [2, 4])
def test_a_key_gives_the_values_at_the_roots_of_unity(size, fold):
    entries = random_entries(size)
    values = keys.values_at_roots(keys.keys_of(pack(entries), size, fold))
    assert np.allclose(abs(values) ** 2, powers(entries, fold))


@pytest.mark.parametrize("size", range(1, 17))
def test_the_image_of_a_key_is_the_key_of_the_image(size):
    entries = random_entries(size)
    own = keys.keys_of(pack(entries), size, 4)
    for image in keys.IMAGES:
        imaged = keys.keys_of(pack(image_of(entries, image)), size, 4)
        assert np.array_equal(keys.image_keys(own, size, image), imaged)


@pytest.mark.parametrize("size", [5, 14, 15, 16])
def test_each_orbit_has_exactly_one_leader(size):
    for key in keys.keys_of(pack(random_entries(size)), size, 4):
        images = [sign * keys.image_keys(key[None], size, g) for g in range(16) for sign in (1, -1)]
        orbit = np.unique(np.concatenate(images), axis=0)
        assert len(set(keys.labels(orbit))) == len(orbit)
        assert len(keys.orbit_leaders(orbit, size)) == 1
        assert len(set(keys.orbit_labels(orbit, size))) == 1


@pytest.mark.parametrize("size", [1, 5, 13, 16])
def test_a_packed_half_is_reversed_as_its_entries_are(size):
    entries = np.random.default_rng(size).integers(0, 4, (50, size), dtype=np.uint8)
    assert np.array_equal(keys.reverse(pack(entries), size), pack(entries[:, ::-1]))
