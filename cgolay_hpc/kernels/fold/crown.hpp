// Even m: the crown of the tree, which is its levels from a node of 256 leaves down to the twigs.
//
// At each level a bit of the leaf is chosen, a direction of u joins the basis, and an equation
// removes a member, as in tree.hpp. But the rows are now laid out for the vector lanes, so that a
// twig can be tested as it is. Wider registers make larger twigs, and leave fewer levels.
#pragma once

#include <algorithm>
#include <cstring>

#include "fold/dependence.hpp"

namespace CGOLAY_ISA {

// The matrices of a node's leaves. At leaf x, a row is its value plus the slopes of the bits of x.
// The lowest byte of a row holds equations that the tree has met, and is zero.
struct Leaves {
  // The first `fresh` rows are the directions of u that G has not reached, in G's order, and then
  // any base of u. The rest are the node's basis.
  int fresh, rows;
  Word values[kMostRows];
  const Word* slopes[kMostRows];

  Word row_at(int r, int leaf) const {
    Word row = values[r];
    for (int j = 0; j < kLeafBits; ++j) row ^= slopes[r][j] & -Word(leaf >> j & 1);
    return row;
  }
};

inline bool is_dependent(const Leaves& leaves, int leaf) {
  Word reduced[kMostRows];
  for (int r = 0; r < leaves.rows; ++r) reduced[r] = leaves.row_at(r, leaf);
  for (int p = 0; p < leaves.rows; ++p) {
    const Word pivot = reduced[p];
    if (!pivot) return true;
    for (int r = p + 1; r < leaves.rows; ++r) reduced[r] = std::min(reduced[r], reduced[r] ^ pivot);
  }
  return false;
}

template <class Lane>
class Crown {
 public:
  // All nodes share the number of fresh rows, and their slopes.
  void prepare(const Leaves& leaves) {
    late_ = leaves.fresh - kLevels;
    for (int r = 0; r < leaves.fresh; ++r) fresh_[r] = laid_out(0, leaves.slopes[r]);
    std::copy_n(fresh_ + kLevels, late_, twig_rows_);
  }

  // Appends every leaf whose rows are dependent, and a few that are so only within a lane.
  void sieve(const Leaves& leaves, std::vector<int>& suspects) {
    for (int r = 0; r < late_; ++r) {
      twig_rows_[r].lanes = fresh_[kLevels + r].lanes ^ lane_of(leaves.values[kLevels + r]);
    }
    for (int r = leaves.fresh; r < leaves.rows; ++r) {
      basis<0>()[r - leaves.fresh] = laid_out(leaves.values[r], leaves.slopes[r]);
    }
    descend<0>(leaves, leaves.rows - leaves.fresh, 0, suspects);
  }

 private:
  using Lanes = Vector<Lane>;
  static constexpr int kLaneBits = __builtin_ctz(kLanes<Lane>);
  static constexpr int kLevels = kLeafBits - 2 * kLaneBits;

  // As much of a row as a lane holds, without the lowest byte.
  static Lane lane_of(const Word& row) {
    if constexpr (sizeof(Lane) == sizeof row) {
      return row >> 8;
    } else {
      Lane lane;
      std::memcpy(&lane, reinterpret_cast<const char*>(&row) + 1, sizeof lane);
      return lane;
    }
  }

  // Lane x sums the slopes of the bits of x.
  static Lanes sums_of(const Word* slopes) {
    Lanes numbers{}, sums{};
    for (int lane = 0; lane < kLanes<Lane>; ++lane) numbers[lane] = lane;
    for (int j = 0; j < kLaneBits; ++j) sums ^= -(numbers >> j & 1) & lane_of(slopes[j]);
    return sums;
  }

  static Row<Lane> laid_out(const Word& value, const Word* slopes) {
    Row<Lane> row;
    row.lanes = sums_of(slopes);
    row.steps[0] = sums_of(slopes + kLaneBits) ^ lane_of(value);
    for (int j = 0; j < kLevels; ++j) {
      const Lane slope = lane_of(slopes[2 * kLaneBits + j]);
      for (int t = 0; t < 1 << j; ++t) row.steps[t + (1 << j)] = row.steps[t] ^ slope;
    }
    return row;
  }

  template <int kLevel>
  Row<Lane>* basis() {
    if constexpr (kLevel < kLevels) {
      return bases_[kLevel];
    } else {
      return twig_rows_ + late_;
    }
  }

  // Sieves the twigs from `first` on that share the top `kLevel` bits of a leaf.
  template <int kLevel>
  void descend([[maybe_unused]] const Leaves& leaves, int dimension, int first,
               std::vector<int>& suspects) {
    if constexpr (kLevel == kLevels) {
      test_twig(twig_rows_, late_ + dimension, first, suspects);
    } else {
      constexpr int kHalf = kTwigs<Lane> >> (kLevel + 1);
      Row<Lane>& joining = basis<kLevel>()[dimension];
      joining.lanes = fresh_[kLevel].lanes;
      for (int t = 0; t < 2 * kHalf; ++t) {
        joining.steps[first + t] = fresh_[kLevel].steps[first + t] ^ lane_of(leaves.values[kLevel]);
      }
      for (const int half : {first, first + kHalf}) {
        descend<kLevel + 1>(leaves, eliminate<kLevel>(dimension + 1, half), half, suspects);
      }
    }
  }

  // Makes the next level's basis, for the twigs from `first` on, and returns its dimension.
  // This level's equation involves no later bit of the leaf, and a row of the basis has its value
  // in `steps`, so its first step speaks for all. The rows that have not joined meet the equation.
  template <int kLevel>
  int eliminate(int rows, int first) {
    constexpr int kHalf = kTwigs<Lane> >> (kLevel + 1);
    constexpr Lane kEquation = 1 << kLevel;
    const Row<Lane>* parent = basis<kLevel>();
    Row<Lane>* child = basis<kLevel + 1>();

    Word failing = 0;
    for (int r = rows; r--;) failing = 2 * failing + (parent[r].steps[first][0] & kEquation);
    const int pivot = failing ? __builtin_ctzll(failing) - kLevel : rows - 1;
    const Lanes pivot_lanes = parent[pivot].lanes;
    Lanes pivot_steps[kHalf];
    for (int t = 0; t < kHalf; ++t) pivot_steps[t] = parent[pivot].steps[first + t];
    const auto reduce = [&](const Row<Lane>& row, Row<Lane>& reduced) {
      const Lanes fails = Lanes((row.steps[first] & kEquation) == kEquation);
      reduced.lanes = row.lanes ^ (fails & pivot_lanes);
      for (int t = 0; t < kHalf; ++t) {
        reduced.steps[first + t] = row.steps[first + t] ^ (fails & pivot_steps[t]);
      }
    };
    // The last row takes the pivot's place.
    for (int r = 0; r < rows - 1; ++r) reduce(parent[r], child[r]);
    reduce(parent[rows - 1], child[pivot]);
    return rows - (failing != 0);
  }

  int late_;  // The fresh rows that join at no level, and go to the twigs as they are.
  Row<Lane> fresh_[kMostRows], twig_rows_[kMostRows];
  std::array<Row<Lane>[kMostRows], kLevels> bases_;
};

}  // namespace CGOLAY_ISA
