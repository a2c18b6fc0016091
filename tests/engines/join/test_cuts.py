"""No filter and no symmetry cut loses a class, also at the lengths that have no pairs to lose."""

import numpy as np
import pytest

from cgolay_hpc.chains.closure import constructed_classes
from cgolay_hpc.engines.interface import share_with_nobody
from cgolay_hpc.engines.join import JoinEngine, keys
from cgolay_hpc.golay.equivalence import classes
from cgolay_hpc.golay.sequences import sort_keys
from tests.joining import (
    all_candidates,
    all_found,
    every_sequence,
    image_of,
    lengths,
    orbits,
    pack,
    passes_the_buckets,
    plan_of,
    powers,
)


@pytest.mark.parametrize("length", range(2, 10))
def test_the_candidates_meet_every_orbit_that_passes_the_filters(length):
    tails = every_sequence(length - 2)
    sequences = np.concatenate((np.zeros((len(tails), 2), np.uint8), tails), axis=1)
    sequences = sequences[passes_the_buckets(sequences)]
    sequences = sequences[powers(sequences, 2048).max(axis=1) <= 2 * length + 1e-3]
    assert np.array_equal(orbits(all_candidates(plan_of(length))), orbits(sequences))


@pytest.mark.parametrize("length", lengths(10, 19, slow_from=17))
def test_the_default_cuts_leave_one_of_each_of_the_papers_orbits(length):
    papers = all_candidates(plan_of(length, paper=True))
    expected = orbits(papers[passes_the_buckets(papers)])
    assert len(expected)
    assert np.array_equal(orbits(all_candidates(plan_of(length))), expected)


def test_each_class_with_a_member_that_touches_the_bound_is_found_through_it():
    pairs = classes(all_found(plan_of(10, paper=True)))
    members = pairs.reshape(-1, 10)
    touching = members[(powers(members, 8).max(axis=1) > 20 - 1e-9) & passes_the_buckets(members)]
    assert len(touching)
    assert set(sort_keys(orbits(touching))) <= set(sort_keys(orbits(all_candidates(plan_of(10)))))


def listed_images(name, entries, images):
    """The part of a default list that is equivalent to these halves."""
    size = entries.shape[1]
    every = [(image_of(entries, g) + sign) & 3 for g in keys.IMAGES for sign in (0, 2)]
    halves = np.unique(pack(np.concatenate(every)))
    own = keys.keys_of(halves, size, 4)
    labels = keys.labels(own)
    leads = labels == keys.orbit_labels(own, size, images)
    _, counts = np.unique(labels[leads], return_counts=True)
    return {name: halves[leads][np.argsort(labels[leads])], f"{name}_buckets": counts}


@pytest.mark.parametrize("length", [24, 26, 32])
def test_constructed_pairs_are_found_among_their_own_halves(length):
    known = constructed_classes(length)
    known = known[np.random.default_rng(length).permutation(len(known))[:8]]
    halves = np.concatenate((known[..., 0::2], known[..., 1::2])).reshape(-1, length // 2)
    lists = listed_images("even", halves, keys.IMAGES)
    lists |= listed_images("odd", halves, keys.UNREVERSED_IMAGES)
    plan = JoinEngine(length).plan(lists, share_with_nobody)
    reached = set(sort_keys(orbits(all_candidates(plan))))
    assert len(known)
    assert all(reached & set(sort_keys(orbits(pair))) for pair in known)
