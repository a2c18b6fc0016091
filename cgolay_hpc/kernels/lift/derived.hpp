// Derived equations: 16 sums of the system's equations, each times an affine function, in which no
// term has two of the solved variables y. They are cubic in the guessed variables x. Every solution
// of the system satisfies them. See "Derived equations" in docs/lift.md.
#pragma once

#include <iterator>
#include <vector>

#include "lift/coupled_walk.hpp"
#include "lift/random.hpp"

namespace CGOLAY_ISA {

class Derived {
 public:
  // One bit for each derived equation.
  using Lane = std::uint16_t;

  static constexpr bool kCubic = true;
  static constexpr int kMostSolved = 8;

  // For a system that was triangulated for `solved` variables or more. False if it has too few
  // such sums to choose from.
  bool derive(const Quadratic& system, int solved, Random& random) {
    system_ = &system, solved_ = solved, one_ = system.dimension();
    stride_ = one_ / kLanes<Lane> + 1;
    used_ = std::min(system.reach(one_), kMostEquations);
    holding_y_ = std::min(system.reach(solved), used_);
    pivots_ = system.product_rank(solved);
    if (!list_conditions() || solved * holding_y_ - eliminate() < kFewestChoices) return false;
    choose_y_factors(random);
    choose_x_factors(random);
    multiply(one_);
    return true;
  }

  // The coefficients of the derived equations; the variables of a term must descend.
  Lane cubic(int a, int b, int c) const { return times(a, b)[c] ^ times(a, c)[b] ^ times(b, c)[a]; }
  Lane quadratic(int a, int b) const {
    const Lane* both = times(a, b);
    return both[a] ^ both[b] ^ both[one_] ^ times(a, a)[b] ^ times(b, b)[a];
  }
  Lane linear(int a) const { return times(a, a)[a] ^ times(a, a)[one_] ^ times(one_, one_)[a]; }
  Lane constant() const { return times(one_, one_)[one_]; }

 private:
  using Lanes = Vector<Lane>;
  using Equations = std::uint32_t;

  // Bit e of word i stands for y_i times equation e.
  struct Condition {
    Vector<Equations> vectors[(kMostSolved - 1) / kLanes<Equations> + 1];

    Equations& operator[](int i) { return reinterpret_cast<Equations*>(vectors)[i]; }
    Equations operator[](int i) const { return reinterpret_cast<const Equations*>(vectors)[i]; }
  };

  struct Product {
    int a, b;
  };

  static constexpr int kMostEquations = 32;
  static constexpr int kFewestChoices = 20;  // dimensions of solutions of the conditions
  static constexpr int kRoom = (kMostVariables + 1) / kLanes<Lane>;

  // No term has three y. A term y_a y_b z_j is cancelled by z_j times a pivot equation if y_a y_b
  // is a pivot. If not, it must cancel against what those multiples bring in.
  bool list_conditions() {
    const int products = solved_ * (solved_ - 1) / 2, triples = products * (solved_ - 2) / 3;
    const int count = triples + (products - pivots_) * (one_ - solved_ + 1);
    if (count > solved_ * holding_y_) return false;
    conditions_.assign(count, Condition{});
    Condition* next = conditions_.data();
    for (int a = 0, pivot = 0; a < solved_; ++a) {
      for (int b = 0; b < a; ++b) {
        const Word equations = system_->products(a)[b];
        for (int c = 0; c < b; ++c, ++next) {
          (*next)[a] = Equations(system_->products(b)[c]);
          (*next)[b] = Equations(system_->products(a)[c]);
          (*next)[c] = Equations(equations);
        }
        if (equations >> pivot) {
          pivot_products_[pivot++] = {a, b};
          continue;
        }
        add_terms(next, {a, b});
        for (Word rest = equations; rest; rest &= rest - 1)
          add_terms(next, pivot_products_[first_bit(rest)]);
        next += one_ - solved_ + 1;
      }
    }
    return true;
  }

  // Adds what y_a and y_b, times the equations, give to y_a y_b x_j for each j, and then to y_a
  // y_b.
  void add_terms(Condition* condition, Product y) const {
    for (int j = solved_; j < one_; ++j, ++condition) {
      (*condition)[y.a] ^= Equations(system_->products(j)[y.b]);
      (*condition)[y.b] ^= Equations(system_->products(j)[y.a]);
    }
    const Word both = system_->products(y.a)[y.b];
    (*condition)[y.a] ^= Equations(system_->linear(y.b) ^ both);
    (*condition)[y.b] ^= Equations(system_->linear(y.a) ^ both);
  }

  // Brings the conditions to echelon form, and returns their rank.
  int eliminate() {
    int rank = 0;
    for (Condition *row = conditions_.data(), *end = row + conditions_.size(); row != end; ++row) {
      const Condition pivot = *row;
      const int i = first_word(pivot);
      if (i == kMostSolved) continue;
      const Equations bit = Equations(lowest_bit(pivot[i]));
      for (Condition* other = row + 1; other != end; ++other) {
        const auto hit = ((Vector<Equations>{} | (*other)[i]) & bit) == bit;
        for (std::size_t k = 0; k < std::size(pivot.vectors); ++k)
          other->vectors[k] ^= reinterpret_cast<Vector<Equations>>(hit) & pivot.vectors[k];
      }
      conditions_[rank++] = pivot;
    }
    conditions_.resize(rank);
    return rank;
  }

  static int first_word(const Condition& condition) {
    int i = 0;
    while (i < kMostSolved && condition[i] == 0) ++i;
    return i;
  }

  // 16 random solutions of the conditions, by substituting back.
  void choose_y_factors(Random& random) {
    constexpr int kVectors = kMostEquations / kLanes<Equations>;
    Vector<Equations> chosen[kMostSolved][kVectors], bits[kVectors];
    const auto at = [](Vector<Equations>* vectors) {
      return reinterpret_cast<Equations*>(vectors);
    };
    for (int e = 0; e < kMostEquations; ++e) at(bits)[e] = Equations{1} << e;
    for (int i = 0; i < solved_; ++i) {
      Lane drawn[kMostEquations] = {};
      random.fill(drawn, holding_y_);
      std::copy_n(drawn, kMostEquations, at(chosen[i]));
    }
    for (auto condition = conditions_.rbegin(); condition != conditions_.rend(); ++condition) {
      const int first = first_word(*condition);
      Vector<Equations> sums{};
      for (int i = first; i < solved_; ++i) {
        for (int k = 0; k < kVectors; ++k)
          sums ^= chosen[i][k] &
                  reinterpret_cast<Vector<Equations>>((bits[k] & (*condition)[i]) == bits[k]);
      }
      Word sum = 0;
      for (int k = 0; k < kLanes<Word>; ++k) sum ^= reinterpret_cast<Vector<Word>>(sums)[k];
      at(chosen[first])[first_bit((*condition)[first])] ^= Equations(sum ^ sum >> 32);
    }
    for (int e = 0; e < kMostEquations; ++e) {
      std::fill_n(factors_[e], stride_, Lanes{});
      for (int i = 0; i < solved_; ++i) factor(e)[i] = Lane(at(chosen[i])[e]);
    }
  }

  // The pivot equations cancel the products of y that are left, and the others are mixed in.
  void choose_x_factors(Random& random) {
    multiply(solved_);
    for (int e = 0; e < pivots_; ++e) {
      const int a = pivot_products_[e].a, b = pivot_products_[e].b;
      for (int j = solved_; j < one_; ++j) factor(e)[j] = cubic(j, a, b);
      factor(e)[one_] = quadratic(a, b);
    }
    for (int e = pivots_; e < used_; ++e) random.fill(factor(e) + solved_, one_ - solved_ + 1);
  }

  // Fills `times(a, b)` for b < `rows`, four equations at a time.
  void multiply(int rows) {
    const std::size_t size = place(one_ + 1, 0, stride_);
    if (terms_.size() < size) terms_.resize(size);
    const int nibbles = (used_ + 3) / 4, stride = stride_, one = one_;
    for (int k = 0; k < stride; ++k) {
      Lanes sums[kMostEquations / 4][16];
      for (int nibble = 0; nibble < nibbles; ++nibble) {
        sums[nibble][0] = Lanes{};
#pragma GCC unroll 16
        for (int set = 1; set < 16; ++set)
          sums[nibble][set] =
              sums[nibble][set & (set - 1)] ^ factors_[4 * nibble + first_bit(set)][k];
      }
      const auto sum_of = [&](Word equations) {
        Lanes sum{};
#pragma GCC unroll 8
        for (int nibble = 0; nibble < kMostEquations / 4; ++nibble) {
          if (nibble == nibbles) break;
          sum ^= sums[nibble][equations >> 4 * nibble & 15];
        }
        return sum;
      };
      Lanes* terms = terms_.data() + k;
      for (int a = 0; a < one; ++a) {
        const Word* products = system_->products(a);
        for (int b = 0, stop = std::min(a + 1, rows); b < stop; ++b)
          terms[place(a, b, stride)] = sum_of(products[b]);
      }
      terms[place(one, one, stride)] = sum_of(system_->constant());
    }
  }

  // Entry j: the derived equations in which z_j multiplies equation e.
  Lane* factor(int e) { return reinterpret_cast<Lane*>(factors_[e]); }

  // Entry j: those in which z_j multiplies an odd number of the equations that have z_a z_b.
  const Lane* times(int a, int b) const {
    return reinterpret_cast<const Lane*>(&terms_[place(a, b, stride_)]);
  }

  static int place(int a, int b, int stride) { return (a * (a + 1) / 2 + b) * stride; }

  const Quadratic* system_ = nullptr;
  int solved_ = 0, one_ = 0, used_ = 0, holding_y_ = 0, pivots_ = 0, stride_ = 0;
  Product pivot_products_[kMostEquations];
  std::vector<Condition> conditions_;
  Lanes factors_[kMostEquations][kRoom];
  std::vector<Lanes> terms_;
};

}  // namespace CGOLAY_ISA
