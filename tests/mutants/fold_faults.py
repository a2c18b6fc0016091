"""Faults of the fold engine that could lose a pair in silence, and the tests that must notice."""

from tests.mutants.faults import fault

ENGINE = "tests/engines/fold/test_engine.py"
PLAN = "tests/engines/fold/test_plan.py"
PLANTS = "tests/engines/fold/test_planting.py"
RESIDUES = "tests/engines/fold/test_residues.py"
KERNEL = "tests/kernels/test_fold.py"

# fmt: off
FOLDS = [
    fault("fold: the sliced solver leaves out a direction", RESIDUES,
          "step < 1 << (kUsed - 1);", "step < 1 << (kUsed - 2);"),
    fault("fold: very singular systems are dropped", PLANTS,
          "rest = near[i] | too_singular[i];", "rest = near[i];"),
    fault("fold: the last batch of a run is skipped", KERNEL,
          "offset < stop; offset += kSystems", "offset + 64 < stop; offset += kSystems"),
    fault("fold: a run crosses a carry", RESIDUES,
          "{run_, period_ - first % period_, end - first}", "{run_, end - first}"),
    fault("fold: the matrix lacks a term above length 100", PLANTS,
          "level[0] ^= gamma[c];", "if (c < 25) level[0] ^= gamma[c];"),
]

GUESSES = [
    fault("fold: the tree never lets its basis grow past 5", KERNEL,
          "dimension + !failing;", "dimension + (!failing && dimension < 5);"),
    fault("fold: nodes with many rows are dropped", PLANTS,
          "> kMostRows) return solve_all(index, kLeaves);", "> kMostNarrowRows) return;"),
    fault("fold: nodes that do not fit the sieve are dropped", KERNEL,
          "> kMostRows) return solve_all(index, kLeaves);", "> kMostRows) return;"),
    fault("fold: a leaf's step and lane change places", KERNEL,
          "(twig * kCount + step) * kCount + lane", "(twig * kCount + lane) * kCount + step"),
    fault("fold: the crown drops a row where no row fails", KERNEL,
          "return rows - (failing != 0);", "return rows - 1;"),
    fault("fold: wide lanes keep the mark in their pivots", KERNEL,
          "pivots[k] = pivot ^ kMark;", "pivots[k] = pivot;"),
    fault("fold: two blocks are scattered to one place", RESIDUES,
          "(bits - kBlockBits)) | 1;", "(bits - kBlockBits)) & ~Word(1);"),
    fault("fold: a space of one point is skipped", ENGINE,
          "  if (is_square_wave(s, m)) return;",
          "  if (is_square_wave(s, m) || !space.dimension) return;"),
    fault("fold: the highest power of a prime has no family", ENGINE,
          "_powers(prime, multiplicity)", "_powers(prime, multiplicity - 1)"),
    fault("fold: a family is missing above length 100", PLAN,
          "if degree(x) < m), reverse=True))", "if degree(x) < m), reverse=True))[length > 100 :]"),
]

PAIRS = [
    fault("fold: products lose their high words", PLANTS,
          "(word_product(x, y >> 64) ^ word_product(x >> 64, y)) << 64;",
          "word_product(x, y >> 64) << 64;"),
    fault("fold: the signs try one value of a guess", KERNEL,
          "value : {Bits(0), kConstant}", "value : {Bits(0)}"),
    fault("fold: the sieve of the signs takes one branch", PLANTS,
          "if (e < m_ && directions_[e])", "if (e < 8 && directions_[e])"),
    fault("fold: one pair of each class is doubled", KERNEL,
          "image : images(half, m)", "image : {half}"),
    fault("fold: the longest run is not doubled", ENGINE,
          "[run for run in range(1, m + 1)", "[run for run in range(1, max(m, 2))"),
]

EVIDENCE = [
    fault("fold: the hash leaves out u", RESIDUES,
          "Word(point.u), ", "Word(0), "),
    fault("fold: an index is cut to 64 bits", RESIDUES,
          "divmod(start, self.each)", "divmod(start % 2**64, self.each)"),
    fault("fold: a unit repeats its neighbour", PLAN,
          "        stretch = self.stretch(unit)\n",
          "        stretch = self.stretch(unit + (unit == 50))\n"),
    fault("fold: the last portion of a crowded guess has no unit", PLAN,
          "guess.portions - 1 for", "guess.portions - 2 for"),
    fault("fold: every portion counts the near miss", PLAN,
          "if (!family.value) findings", "findings"),
    fault("fold: the invariants are off", ENGINE,
          "const char* otherwise) { if (!holds) throw std::runtime_error",
          "const char* otherwise) { if (!holds && !otherwise) throw std::runtime_error"),
    fault("fold: a lost plant counts as recovered", PLANTS,
          "if copies != 1:", "if copies > 1:"),
]
# fmt: on

FAULTS = FOLDS + GUESSES + PAIRS + EVIDENCE
