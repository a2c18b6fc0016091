// The part of w in step 4: affine, with one matrix for a whole case, so it is eliminated once.
#pragma once

#include <algorithm>

#include "lift/ladder.hpp"

namespace CGOLAY_ISA {

class Signs {
 public:
  void prepare(const Ladder& ladder, const Case& c) {
    Word columns[kMaxQuads], sums[kMaxQuads];
    ladder.open_signs(c, all_, columns);
    const int count = all_.dimension;
    for (int i = 0; i < count; ++i) sums[i] = all_.basis[i].w;
    rank_ = freedom_.dimension = 0;
    for (int i = 0; i < count; ++i) {
      if (columns[i] == 0) {
        freedom_.add({0, 0, 0, Quads(sums[i])});
      } else {
        pivots_[rank_] = {columns[i], sums[i]};
        apply(pivots_[rank_++], columns + i + 1, sums + i + 1, count - i - 1);
      }
    }
  }

  // How many equations w can mend.
  int rank() const { return rank_; }

  // Every w that the symmetries leave open.
  const Space& all() const { return all_; }

  // The changes of w that step 4 does not see.
  const Space& freedom() const { return freedom_; }

  // Whether no w changes the sum of step 4's digits at these shifts.
  bool miss(Word shifts) const {
    const auto seen = [shifts](const Pivot& pivot) { return parity(pivot.column & shifts); };
    return std::none_of(pivots_, pivots_ + rank_, seen);
  }

  // Leaves of each word of failures the part that no w can mend.
  void reduce(Word* failures, int count) const {
    for (int i = 0; i < rank_; ++i) eliminate(pivots_[i].column, failures, count);
  }

  // The same, and gives the w that mends the rest.
  void mend(Word* failures, Word* w, int count) const {
    std::fill_n(w, count, 0);
    for (int i = 0; i < rank_; ++i) apply(pivots_[i], failures, w, count);
  }

 private:
  struct Pivot {
    Word column, w;
  };

  static void apply(Pivot pivot, Word* columns, Word* w, int count) {
    const Word bit = lowest_bit(pivot.column);
    for (int i = 0; i < count; ++i) {
      const Word hit = all_if((columns[i] & bit) == bit);
      columns[i] ^= hit & pivot.column;
      w[i] ^= hit & pivot.w;
    }
  }

  int rank_ = 0;
  Pivot pivots_[kMaxQuads];
  Space all_, freedom_;
};

}  // namespace CGOLAY_ISA
