// Derived equations: 16 sums of the system's equations, each times an affine function, in which no
// term has two of the solved variables y. They are cubic in the guessed variables x. Every solution
// of the system satisfies them. See "Derived equations" in docs/lift.md.
#pragma once

#include <array>
#include <vector>

#include "lift/quadratic.hpp"
#include "lift/random.hpp"

namespace CGOLAY_ISA {

class Derived {
 public:
  // One bit for each derived equation.
  using Lane = std::uint16_t;

  static constexpr int kMostSolved = 8;
  static constexpr int kMostVariables = 63;

  // For a system that was triangulated for `solved` variables or more. False if it has too few
  // such sums to choose from.
  bool derive(const Quadratic& system, int solved, Random& random) {
    system_ = &system, solved_ = solved, one_ = system.dimension();
    used_ = std::min(system.reach(one_), kMostEquations);
    holding_y_ = std::min(system.reach(solved), used_);
    pivots_ = system.product_rank(solved);
    if (!list_conditions() || solved * holding_y_ - eliminate() < TUNE(CHOICES, 20)) return false;
    choose_y_factors(random);
    choose_x_factors(random);
    multiply(one_ + 1);
    return true;
  }

  // The coefficients of the derived equations; the variables of a term must differ.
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
  using Condition = std::array<Equations, kMostSolved>;

  static constexpr int kMostEquations = 32;
  static constexpr int kFewestChoices = 20;  // dimensions of solutions of the conditions
  static constexpr int kRoom = (kMostVariables + 1) / kLanes<Lane>;

  // The equations that have the term z_a z_b. Number `one_` stands for the constant 1.
  Word coefficient(int a, int b) const {
    return a == one_ ? system_->constant() : system_->product(a, b);
  }

  // Adds what y_a and y_b, times the equations, give to the term y_a y_b z_j.
  void add_term(Condition& condition, int a, int b, int j) const {
    const Word both = coefficient(a, b);
    condition[a] ^= Equations(j == one_ ? coefficient(b, b) ^ both : coefficient(b, j));
    condition[b] ^= Equations(j == one_ ? coefficient(a, a) ^ both : coefficient(a, j));
  }

  // No term has three y. A term y_a y_b z_j is cancelled by z_j times a pivot equation if y_a y_b
  // is a pivot. If not, it must cancel against what those multiples bring in.
  bool list_conditions() {
    const int products = solved_ * (solved_ - 1) / 2, triples = products * (solved_ - 2) / 3;
    const int count = triples + (products - pivots_) * (one_ - solved_ + 1);
    if (count > solved_ * holding_y_ + TUNE(SLACK, 0)) return false;
    conditions_.assign(count, Condition{});
    Condition* next = conditions_.data();
    for (int a = 0, pivot = 0; a < solved_; ++a) {
      for (int b = 0; b < a; ++b) {
        for (int c = 0; c < b; ++c, ++next) {
          (*next)[a] = Equations(coefficient(b, c));
          (*next)[b] = Equations(coefficient(a, c));
          (*next)[c] = Equations(coefficient(a, b));
        }
        if (coefficient(a, b) >> pivot) {
          pivot_products_[pivot++] = {a, b};
          continue;
        }
        for (int j = solved_; j <= one_; ++j, ++next) {
          add_term(*next, a, b, j);
          for (Word rest = coefficient(a, b); rest; rest &= rest - 1) {
            const Product& brought = pivot_products_[first_bit(rest)];
            add_term(*next, brought.a, brought.b, j);
          }
        }
      }
    }
    return true;
  }

  // Brings the conditions to echelon form, and returns their rank.
  int eliminate() {
    int rank = 0;
    for (Condition *row = conditions_.data(), *end = row + conditions_.size(); row != end; ++row) {
      const Condition pivot = *row;
      const int i = first_word(pivot);
      if (i == kMostSolved) continue;
      const int e = first_bit(pivot[i]);
      for (Condition* other = row + 1; other != end; ++other) {
        const Equations hit = -((*other)[i] >> e & 1);
        for (int k = 0; k < kMostSolved; ++k) (*other)[k] ^= hit & pivot[k];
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
    Equations chosen[kMostSolved][kMostEquations] = {};
    for (int i = 0; i < solved_; ++i) {
      Lane drawn[kMostEquations];
      random.fill(drawn, holding_y_);
      std::copy_n(drawn, holding_y_, chosen[i]);
    }
    Equations bits[kMostEquations];
    for (int e = 0; e < kMostEquations; ++e) bits[e] = Equations{1} << e;
    for (auto condition = conditions_.rbegin(); condition != conditions_.rend(); ++condition) {
      Equations sum = 0;
      for (int i = 0; i < solved_; ++i) {
        for (int e = 0; e < kMostEquations; ++e)
          sum ^= chosen[i][e] & -Equations(((*condition)[i] & bits[e]) != 0);
      }
      const int i = first_word(*condition);
      chosen[i][first_bit((*condition)[i])] ^= sum;
    }
    for (int e = 0; e < kMostEquations; ++e) {
      std::fill_n(factors_[e], kRoom, Lanes{});
      for (int i = 0; i < solved_; ++i) factor(e)[i] = Lane(chosen[i][e]);
    }
  }

  // The pivot equations cancel the products of y that are left, and the others are mixed in.
  void choose_x_factors(Random& random) {
    multiply(solved_);
    for (int e = 0; e < pivots_; ++e) {
      const int a = pivot_products_[e].a, b = pivot_products_[e].b;
      for (int j = solved_; j < one_; ++j) factor(e)[j] = cubic(a, b, j);
      factor(e)[one_] = quadratic(a, b);
    }
    for (int e = pivots_; e < used_; ++e) random.fill(factor(e) + solved_, one_ - solved_ + 1);
  }

  // Fills `times(a, b)` for b < `rows`, four equations at a time.
  void multiply(int rows) {
    stride_ = one_ / kLanes<Lane> + 1;
    const std::size_t size = (one_ + 1) * (one_ + 1) * stride_;
    if (terms_.size() < size) terms_.resize(size);
    const int nibbles = (used_ + 3) / 4;
    for (int k = 0; k < stride_; ++k) {
      Lanes sums[kMostEquations / 4][16];
      for (int nibble = 0; nibble < nibbles; ++nibble) {
        sums[nibble][0] = Lanes{};
        for (int set = 1; set < 16; ++set)
          sums[nibble][set] =
              sums[nibble][set & (set - 1)] ^ factors_[4 * nibble + first_bit(set)][k];
      }
      const auto fill = [&](int a, int b, Word equations) {
        Lanes sum{};
        for (int nibble = 0; nibble < nibbles; ++nibble, equations >>= 4)
          sum ^= sums[nibble][equations & 15];
        terms_[place(a, b) + k] = terms_[place(b, a) + k] = sum;
      };
      for (int a = 0; a < one_; ++a) {
        for (int b = 0; b < std::min(a + 1, rows); ++b) fill(a, b, system_->products(a)[b]);
      }
      fill(one_, one_, system_->constant());
    }
  }

  // Entry j: the derived equations in which z_j multiplies equation e.
  Lane* factor(int e) { return reinterpret_cast<Lane*>(factors_[e]); }

  // Entry j: those in which z_j multiplies an odd number of the equations that have z_a z_b.
  const Lane* times(int a, int b) const {
    return reinterpret_cast<const Lane*>(&terms_[place(a, b)]);
  }

  int place(int a, int b) const { return (a * (one_ + 1) + b) * stride_; }

  struct Product {
    int a, b;
  };

  const Quadratic* system_ = nullptr;
  int solved_ = 0, one_ = 0, used_ = 0, holding_y_ = 0, pivots_ = 0, stride_ = 0;
  Product pivot_products_[kMostEquations];
  std::vector<Condition> conditions_;
  Lanes factors_[kMostEquations][kRoom];
  std::vector<Lanes> terms_;
};

}  // namespace CGOLAY_ISA
