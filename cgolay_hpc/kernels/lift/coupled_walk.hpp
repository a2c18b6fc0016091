// Solves a quadratic system through 16 equations that follow from it and are affine in its first
// variables y: guess the others, x, and each vector lane tests one guess. The system itself prunes
// the outer guesses, and tests what the lanes let pass.
#pragma once

#include <vector>

#include "lift/proposals.hpp"

namespace CGOLAY_ISA {

// The variables run: y, those that number the lanes, those that number the steps of a leaf, and
// the outer ones. A leaf is every guess of the middle two.
constexpr int kLeafBits = 9;
constexpr int kMostVariables = 63;

using WalkTables = std::vector<Vector<std::uint16_t>>;

// Those of a triangulated system's own equations that have no product of two y; see also `Derived`.
class OwnEquations {
 public:
  static constexpr bool kCubic = false;
  static constexpr int kMostSolved = 7;

  OwnEquations(const Quadratic& system, int solved)
      : system_(system), first_(system.product_rank(solved)) {}

  std::uint16_t quadratic(int a, int b) const { return narrow(system_.products(a)[b]); }
  std::uint16_t linear(int a) const { return narrow(system_.linear(a)); }
  std::uint16_t constant() const { return narrow(system_.constant()); }

 private:
  // Leaving some out can only let more guesses through.
  std::uint16_t narrow(Word equations) const { return std::uint16_t(equations >> first_); }

  const Quadratic& system_;
  const int first_;
};

template <int kSolved, class Equations>
class CoupledWalk {
 public:
  // `tables` is only memory, which one walk leaves to the next.
  CoupledWalk(const Quadratic& system, const Equations& equations, WalkTables& tables,
              const FoundPoint& found)
      : system_(system), guessed_(system.dimension() - kFirstStep), proposals_(system, found) {
    const std::size_t size = 2 * before_level(guessed_ + 1);
    if (tables.size() < size) tables.resize(size);
    levels_ = tables.data(), flips_ = levels_ + size / 2;
    const int in_leaf = system.reach(kFirstStep + kStepBits);
    for (unpruned_ = guessed_; system.reach(kFirstStep + unpruned_) > in_leaf;) --unpruned_;
    tabulate(equations);
    tabulate_steps();
  }

  // Gives up, and says false, once the lanes have proposed more points than these for each leaf.
  bool run(Word points_a_leaf) {
    points_a_leaf_ = points_a_leaf, allowed_ = kLeavesOfGrace * points_a_leaf;
    Word linear[kMostVariables];
    for (int a = 0; a < guessed_; ++a) linear[a] = system_.linear(kFirstStep + a);
    if (!prune(guessed_, 0, system_.constant(), linear)) return false;
    proposals_.flush();
    return true;
  }

 private:
  using Lane = std::uint16_t;
  using Lanes = Vector<Lane>;

  static constexpr bool kCubic = Equations::kCubic;
  static constexpr int kLaneBits = __builtin_ctz(kLanes<Lane>);
  static constexpr int kStepBits = kLeafBits - kLaneBits;
  static constexpr int kSteps = 1 << kStepBits;
  static constexpr int kFirstStep = kSolved + kLaneBits;
  static constexpr int kColumns = kSolved + 1;  // one for each y, and the constant
  static constexpr int kLeavesOfGrace = 40;

  // A level is the equations with `open` guessed variables left, in three tables: the columns where
  // those are all 0, then for each of them what it adds to the columns, and what its product with
  // each earlier one adds to the constant. With fewer variables, a level is a beginning of that.
  static constexpr int size_of(int open) { return (open + 1) * kColumns + open * (open - 1) / 2; }
  static constexpr int change(int a) { return size_of(a); }
  static constexpr int product(int a, int b) { return size_of(a) + kColumns + b; }
  static constexpr int before_level(int open) {
    return open * (open + 1) / 2 * kColumns + open * (open - 1) * (open - 2) / 6;
  }
  Lanes* level(int open) const { return levels_ + before_level(open); }

  // Laid out as a level: the terms of degree 3 that setting variable `a` adds to level `a`.
  Lanes* flip(int a) const { return flips_ + before_level(a); }

  void tabulate(const Equations& equations) {
    Lanes has_bit[kLaneBits], lane_number{};
    for (int lane = 0; lane < kLanes<Lane>; ++lane) lane_number[lane] = Lane(lane);
    for (int bit = 0; bit < kLaneBits; ++bit) has_bit[bit] = -(lane_number >> bit & 1);
    // The coefficient of two variables, of one and of none, with the first lane bits set.
    const auto of_two = [&](int a, int b, [[maybe_unused]] int bits) {
      Lanes sum = Lanes{} | equations.quadratic(a, b);
      if constexpr (kCubic) {
        for (int c = kSolved; c < kSolved + bits; ++c)
          sum ^= has_bit[c - kSolved] & equations.cubic(a, std::max(b, c), std::min(b, c));
      }
      return sum;
    };
    const auto of_one = [&](int a, int bits) {
      Lanes sum = Lanes{} | equations.linear(a);
      for (int bit = 0, b = kSolved; bit < bits; ++bit, ++b)
        sum ^= has_bit[bit] & of_two(std::max(a, b), std::min(a, b), bit);
      return sum;
    };
    Lanes* top = level(guessed_);
    for (int i = 0; i < kSolved; ++i) top[i] = of_one(i, kLaneBits);
    top[kSolved] = Lanes{} | equations.constant();
    for (int bit = 0; bit < kLaneBits; ++bit)
      top[kSolved] ^= has_bit[bit] & of_one(kSolved + bit, bit);
    for (int a = 0, x = kFirstStep; a < guessed_; ++a, ++x) {
      for (int i = 0; i < kSolved; ++i) top[change(a) + i] = of_two(x, i, kLaneBits);
      top[change(a) + kSolved] = of_one(x, kLaneBits);
      for (int b = 0; b < a; ++b) top[product(a, b)] = of_two(x, kFirstStep + b, kLaneBits);
      if constexpr (kCubic) {
        for (int b = 0; b < a; ++b) {
          for (int i = 0; i < kSolved; ++i)
            flip(a)[change(b) + i] = Lanes{} | equations.cubic(x, kFirstStep + b, i);
          for (int c = 0; c < b; ++c)
            flip(a)[product(b, c)] = Lanes{} | equations.cubic(x, kFirstStep + b, kFirstStep + c);
        }
      }
    }
  }

  // What the terms of highest degree, in y and the steps' variables, add is the same in every leaf.
  void tabulate_steps() {
    std::fill_n(by_step_[0], kColumns, Lanes{});
    for (int a = 0; a < kStepBits; ++a) {
      for (int step = 0; step < 1 << a; ++step) {
        Lanes* sums = by_step_[(1 << a) + step];
        std::copy_n(by_step_[step], kColumns, sums);
        if constexpr (kCubic) {
          for (Word rest = step; rest; rest &= rest - 1)
            add_highest(sums, flip(a), first_bit(rest), step);
        } else {
          add_highest(sums, level(guessed_), a, step);
        }
      }
    }
  }

  // Adds the products of variable `a` with y, and with the earlier variables that a step sets.
  static void add_highest(Lanes* sums, const Lanes* table, int a, int step) {
    for (int i = 0; i < kSolved; ++i) sums[i] ^= table[change(a) + i];
    for (Word rest = step & low_bits(a); rest; rest &= rest - 1)
      sums[kSolved] ^= table[product(a, first_bit(rest))];
  }

  // The guessed variables from `open` on are set, to `bits`. `value` and `linear` are what is left
  // of the system in the variables that prune.
  bool prune(int open, Word bits, Word value, const Word* linear) {
    for (; (value >> system_.reach(kFirstStep + open)) == 0; --open) {
      if (open == unpruned_) return guess(open, level_at(bits), bits);
      const int a = open - 1;
      if (((value ^ linear[a]) >> system_.reach(kFirstStep + a)) != 0) continue;
      const Word* products = system_.products(kFirstStep + a) + kFirstStep;
      Word flipped[kMostVariables];
      for (int b = unpruned_; b < a; ++b) flipped[b] = linear[b] ^ products[b];
      if (!prune(a, bits | Word{1} << a, value ^ linear[a], flipped)) return false;
    }
    return true;
  }

  // What is left of the lanes' equations in a branch that was not pruned. Each variable that is 1
  // has its level, and those outside the first difference from the last such branch still stand.
  const Lanes* level_at(Word bits) {
    const Word stale = low_bits(last_bit((bits ^ last_branch_) | 1) + 1);
    const Lanes* from = level(first_bit((bits & ~stale) | Word{1} << guessed_));
    for (Word rest = bits & stale; rest;) {
      const int a = last_bit(rest);
      set_variable(a, from, level(a));
      from = level(a), rest ^= Word{1} << a;
    }
    last_branch_ = bits;
    return from;
  }

  // Tests every leaf of a branch, whose lanes' equations are `from`.
  bool guess(int open, const Lanes* from, Word bits) {
    for (int a = open - 1; a >= kStepBits; --a) {
      set_variable(a, from, level(a));
      if (!guess(a, level(a), bits | Word{1} << a)) return false;
    }
    return test_leaf(from, bits);
  }

  void set_variable(int a, const Lanes* __restrict from, Lanes* __restrict to) const {
    // Without terms of degree 3 the products never change, and only the top level holds them.
    const Lanes *products = kCubic ? from : level(guessed_), *cubic = flip(a);
    for (int i = 0; i < kSolved; ++i) to[i] = from[i] ^ products[change(a) + i];
    to[kSolved] = from[kSolved] ^ from[change(a) + kSolved];
    for (int b = 0, at = change(0); b < a; at += kColumns + b++) {
      to[at + kSolved] = from[at + kSolved] ^ products[product(a, b)];
      if constexpr (kCubic) {
        for (int i = 0; i < kSolved; ++i) to[at + i] = from[at + i] ^ cubic[at + i];
        for (int i = at + kColumns; i < at + kColumns + b; ++i) to[i] = from[i] ^ cubic[i];
      }
    }
  }

  bool test_leaf(const Lanes* leaf, Word bits) {
    // The linear terms in a step's variables are tabulated for its low and its high bits.
    constexpr int kLowBits = 2, kFirst = kCubic ? 0 : kSolved, kStop = kCubic ? kSolved : kColumns;
    Lanes low[1 << kLowBits][kColumns], high[kSteps >> kLowBits][kColumns], constants[kSteps];
    for (int i = kFirst; i < kStop; ++i) low[0][i] = leaf[i], high[0][i] = Lanes{};
#pragma GCC unroll 8
    for (int a = 0; a < kStepBits; ++a) {
      auto* table = a < kLowBits ? low : high;
      for (int step = 0, half = 1 << (a < kLowBits ? a : a - kLowBits); step < half; ++step) {
        for (int i = kFirst; i < kStop; ++i)
          table[half + step][i] = table[step][i] ^ leaf[change(a) + i];
      }
    }
    if constexpr (kCubic) tabulate_constants(leaf, constants);
    const auto column = [&](int step, int i) {
      if (i < kFirst) return by_step_[step][i] ^ leaf[i];
      if (i >= kStop) return by_step_[step][i] ^ constants[step];
      return by_step_[step][i] ^ low[step & ((1 << kLowBits) - 1)][i] ^ high[step >> kLowBits][i];
    };

    // Each lane of `passing` has a bit for each of 16 steps.
    Lanes passing[kSteps / 16];
    for (int group = 0; group < kSteps / 16; ++group) {
      Lanes failed{};
      for (int rest = 15; rest >= 0; --rest) {
        Lanes reduced[kColumns];
#pragma GCC unroll 16
        for (int i = 0; i < kColumns; ++i) reduced[i] = column(16 * group + rest, i);
#pragma GCC unroll 16
        for (int j = 0; j < kSolved; ++j) {
#pragma GCC unroll 16
          for (int i = j + 1; i < kColumns; ++i)
            reduced[i] = least(reduced[i], reduced[i] ^ reduced[j]);
        }
        failed = failed + failed + least(reduced[kSolved], Lanes{} | 1);
      }
      passing[group] = ~failed;
    }

    Word words[8], nonzero = 0;
    std::memcpy(words, passing, sizeof words);
    for (int k = 0; k < 8; ++k) nonzero |= Word{words[k] != 0} << k;
    while (nonzero) {
      const unsigned k = first_bit(nonzero), at = 64 * k + first_bit(words[k]);
      words[k] &= words[k] - 1;
      nonzero ^= Word{words[k] == 0} << k;
      const unsigned lane = at / 16 % kLanes<Lane>, step = at / 16 / kLanes<Lane> * 16 + at % 16;
      Lanes columns[kColumns];
#pragma GCC unroll 16
      for (int i = 0; i < kColumns; ++i) columns[i] = column(step, i);
      proposals_.add((bits | step) << kLaneBits | lane, columns, lane);
    }
    allowed_ += points_a_leaf_;
    return proposals_.count() <= allowed_;
  }

  // The constant column at each step, to degree 2 in the steps' variables.
  static void tabulate_constants(const Lanes* leaf, Lanes* constants) {
    constants[0] = leaf[kSolved];
#pragma GCC unroll 8
    for (int a = 0; a < kStepBits; ++a) {
      Lanes* sums = constants + (1 << a);
      sums[0] = leaf[change(a) + kSolved];
#pragma GCC unroll 8
      for (int b = 0; b < a; ++b) {
        for (int step = 0; step < 1 << b; ++step)
          sums[(1 << b) + step] = sums[step] ^ leaf[product(a, b)];
      }
      for (int step = 0; step < 1 << a; ++step) sums[step] ^= constants[step];
    }
  }

  const Quadratic& system_;
  const int guessed_;  // the steps' variables and the outer ones
  int unpruned_;       // so many of the first of them occur in no equation that prunes
  Proposals<kSolved> proposals_;
  Word points_a_leaf_ = 0, allowed_ = 0;
  Word last_branch_ = 0;
  Lanes *levels_, *flips_;
  Lanes by_step_[kSteps][kColumns];
};

// Runs the walk for a number of solved variables from kSolved to kMostSolved.
template <int kSolved, int kMostSolved, class Equations>
bool walk_coupled(const Quadratic& system, const Equations& equations, int solved,
                  Word points_a_leaf, WalkTables& tables, const FoundPoint& found) {
  if constexpr (kSolved < kMostSolved) {
    if (solved > kSolved)
      return walk_coupled<kSolved + 1, kMostSolved>(system, equations, solved, points_a_leaf,
                                                    tables, found);
  }
  return CoupledWalk<kSolved, Equations>(system, equations, tables, found).run(points_a_leaf);
}

// The walk with the system's own equations, which never gives up.
inline void walk_own(const Quadratic& system, int solved, WalkTables& tables,
                     const FoundPoint& found) {
  const Word every_point = Word{1} << (solved + kLeafBits);
  walk_coupled<1, OwnEquations::kMostSolved>(system, OwnEquations(system, solved), solved,
                                             every_point, tables, found);
}

}  // namespace CGOLAY_ISA
