// Even m: tests many small matrices for dependent rows at once, one matrix in each lane.
#pragma once

#include <array>
#include <utility>
#include <vector>

#include "fold/bits.hpp"

namespace CGOLAY_ISA {

// The last bits of an index choose among the leaves of one node of the tree.
constexpr int kLeafBits = 8;
constexpr int kLeaves = 1 << kLeafBits;
constexpr int kMostRows = 52;

// Up to this many rows, 32 bits of each leave few matrices dependent by chance.
using Narrow = std::uint32_t;
constexpr int kMostNarrowRows = 26;

// A step tests one leaf in each lane, and a twig is as many steps as there are lanes. This is the
// number of twigs of a node.
template <class Lane>
constexpr int kTwigs = kLeaves / kLanes<Lane> / kLanes<Lane>;

// A row at every leaf of a node: the sum of a part for the lane and a part for the step.
// Entry i of `steps[t]` belongs to step i of twig t.
template <class Lane>
struct Row {
  Vector<Lane> lanes, steps[kTwigs<Lane>];

  Vector<Lane> at(int twig, int step) const { return lanes ^ steps[twig][step]; }
};

// A lane of the result is zero where the rows are dependent. Their number is a constant, which
// lets the compiler keep them in registers.
template <int kRows>
inline Vector<Narrow> smallest_pivot(const Row<Narrow>* rows, int, int twig, int step) {
  Vector<Narrow> reduced[kRows];
#pragma GCC unroll 32
  for (int r = 0; r < kRows; ++r) reduced[r] = rows[r].at(twig, step);
  Vector<Narrow> smallest = reduced[0];
#pragma GCC unroll 32
  for (int p = 0; p < kRows; ++p) {
    smallest = least(smallest, reduced[p]);
#pragma GCC unroll 32
    for (int r = p + 1; r < kRows; ++r) reduced[r] = least(reduced[r], reduced[r] ^ reduced[p]);
  }
  return smallest;
}

// The same for up to kMostRows rows of 56 bits. Before AVX-512, x86 can take the lesser of two
// 64-bit lanes in one instruction only if they are doubles. So each row gets a mark in the
// exponent, which makes it a positive normal number, and those are in the order of their bits.
template <int>
inline Vector<Word> smallest_pivot(const Row<Word>* rows, int count, int twig, int step) {
  using Lanes = Vector<Word>;
  constexpr Word kMark = Word(1) << 61;
  const auto lesser = [](Lanes x, Lanes y) {
    const auto left = Vector<double>(x), right = Vector<double>(y);
    return Lanes(left < right ? left : right);
  };

  Lanes reduced[kMostRows], smallest = Lanes{} + 2 * kMark;
  for (int r = 0; r < count; ++r) reduced[r] = rows[r].at(twig, step) | kMark;
  // Several pivots go at a time, so that a row is loaded and stored less often.
  constexpr int kAtOnce = 4;
  for (int p = 0; p < count; p += kAtOnce) {
    Lanes pivots[kAtOnce] = {};
    const auto cleared = [&](Lanes row, int known) {
      for (int k = 0; k < known; ++k) row = lesser(row, row ^ pivots[k]);
      return row;
    };
#pragma GCC unroll 4
    for (int k = 0; k < kAtOnce; ++k) {
      if (p + k == count) break;
      const Lanes pivot = cleared(reduced[p + k], k);
      smallest = lesser(smallest, pivot);
      pivots[k] = pivot ^ kMark;
    }
    for (int r = p + kAtOnce; r < count; ++r) reduced[r] = cleared(reduced[r], kAtOnce);
  }
  return smallest ^ kMark;
}

template <class Lane, int kRows>
void test_steps(const Row<Lane>* rows, int count, int twig, std::vector<int>& suspects) {
  constexpr int kCount = kLanes<Lane>;
  Vector<Lane> smallest[kCount], dependent{};
#pragma GCC unroll 1
  for (int step = 0; step < kCount; ++step) {
    smallest[step] = smallest_pivot<kRows>(rows, count, twig, step);
    dependent |= Vector<Lane>(smallest[step] == 0);
  }
  if (!any(dependent)) return;
  for (int lane = 0; lane < kCount; ++lane) {
    for (int step = 0; dependent[lane] && step < kCount; ++step) {
      if (!smallest[step][lane]) suspects.push_back((twig * kCount + step) * kCount + lane);
    }
  }
}

template <int... kRows>
constexpr auto narrow_tests(std::integer_sequence<int, kRows...>) {
  return std::array{&test_steps<Narrow, kRows + 1>...};
}

// Appends the leaves of a twig whose rows are dependent, as far as a lane holds them.
inline void test_twig(const Row<Narrow>* rows, int count, int twig, std::vector<int>& suspects) {
  static constexpr auto kTests = narrow_tests(std::make_integer_sequence<int, kMostNarrowRows>());
  kTests[count - 1](rows, count, twig, suspects);
}

inline void test_twig(const Row<Word>* rows, int count, int twig, std::vector<int>& suspects) {
  test_steps<Word, 0>(rows, count, twig, suspects);
}

}  // namespace CGOLAY_ISA
