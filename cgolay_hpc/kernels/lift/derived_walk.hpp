// Solves a quadratic system through its derived equations: guess x, and they are affine in y. Each
// vector lane tests one guess. The system's own equations prune the outer guesses.
#pragma once

#include <vector>

#include "lift/derived.hpp"
#include "lift/proposals.hpp"

namespace CGOLAY_ISA {

// The variables run: y, those that number the lanes, those that number the steps of a leaf, and
// the outer ones. A leaf is every guess of the middle two.
constexpr int kLeafBits = 9;

template <int kSolved>
class DerivedWalk {
 public:
  using Lane = Derived::Lane;
  using Lanes = Vector<Lane>;

  // `room` is only memory, which one walk leaves to the next.
  DerivedWalk(const Quadratic& system, const Derived& derived, std::vector<Lanes>& room,
              std::vector<Word>& solutions)
      : system_(system),
        guessed_(system.dimension() - kFirstStep),
        solutions_(solutions),
        proposals_(system, solutions) {
    const std::size_t size = 2 * before_level(guessed_ + 1);
    if (room.size() < size) room.resize(size);
    levels_ = room.data(), flips_ = levels_ + size / 2;
    tabulate(derived);
  }

  // False if it gave up, because the lanes let so many guesses pass that another walk is quicker.
  bool run() {
    Word linear[Derived::kMostVariables];
    for (int a = 0; a < guessed_; ++a) linear[a] = system_.linear(kFirstStep + a);
    if (!guess(guessed_, level(guessed_), 0, system_.constant(), linear)) return false;
    proposals_.flush();
    return true;
  }

 private:
  static constexpr int kLaneBits = __builtin_ctz(kLanes<Lane>);
  static constexpr int kStepBits = kLeafBits - kLaneBits;
  static constexpr int kSteps = 1 << kStepBits;
  static constexpr int kFirstStep = kSolved + kLaneBits;
  static constexpr int kColumns = kSolved + 1;  // one for each y, and the constant
  static constexpr Word kMostSolutions = 1 << 20;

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

  void tabulate(const Derived& derived) {
    Lanes has_bit[kLaneBits], lane_number;
    for (int lane = 0; lane < kLanes<Lane>; ++lane) lane_number[lane] = Lane(lane);
    for (int bit = 0; bit < kLaneBits; ++bit) has_bit[bit] = -(lane_number >> bit & 1);
    // The coefficient of two variables, of one and of none, with the lanes' variables set.
    const auto of_two = [&](int a, int b, int bits) {
      Lanes sum = Lanes{} | derived.quadratic(a, b);
      for (int bit = 0; bit < bits; ++bit) sum ^= has_bit[bit] & derived.cubic(a, b, kSolved + bit);
      return sum;
    };
    const auto of_one = [&](int a, int bits) {
      Lanes sum = Lanes{} | derived.linear(a);
      for (int bit = 0; bit < bits; ++bit) sum ^= has_bit[bit] & of_two(a, kSolved + bit, bit);
      return sum;
    };
    Lanes* top = level(guessed_);
    for (int i = 0; i < kSolved; ++i) top[i] = of_one(i, kLaneBits);
    top[kSolved] = Lanes{} | derived.constant();
    for (int bit = 0; bit < kLaneBits; ++bit)
      top[kSolved] ^= has_bit[bit] & of_one(kSolved + bit, bit);
    for (int a = 0; a < guessed_; ++a) {
      const int x = kFirstStep + a;
      for (int i = 0; i < kSolved; ++i) top[change(a) + i] = of_two(x, i, kLaneBits);
      top[change(a) + kSolved] = of_one(x, kLaneBits);
      for (int b = 0; b < a; ++b) {
        top[product(a, b)] = of_two(x, kFirstStep + b, kLaneBits);
        for (int i = 0; i < kSolved; ++i)
          flip(a)[change(b) + i] = Lanes{} | derived.cubic(x, kFirstStep + b, i);
        for (int c = 0; c < b; ++c)
          flip(a)[product(b, c)] = Lanes{} | derived.cubic(x, kFirstStep + b, kFirstStep + c);
      }
    }
    tabulate_steps();
  }

  // What the terms of degree 3 in the steps' variables and y add is the same in every leaf.
  void tabulate_steps() {
    std::fill_n(by_step_[0], kColumns, Lanes{});
    for (int a = 0; a < kStepBits; ++a) {
      for (int step = 0; step < 1 << a; ++step) {
        Lanes* sums = by_step_[(1 << a) + step];
        std::copy_n(by_step_[step], kColumns, sums);
        for (int b = 0; b < a; ++b) {
          if (!(step >> b & 1)) continue;
          for (int i = 0; i < kSolved; ++i) sums[i] ^= flip(a)[change(b) + i];
          for (int c = 0; c < b; ++c) {
            if (step >> c & 1) sums[kSolved] ^= flip(a)[product(b, c)];
          }
        }
      }
    }
  }

  // The guessed variables from `open` on are set, to `bits`. `from` is what is left of the derived
  // equations, and `value` and `linear` what is left of the system in the guessed variables.
  bool guess(int open, const Lanes* from, Word bits, Word value, const Word* linear) {
    for (; (value >> system_.reach(kFirstStep + open)) == 0; --open) {
      if (open == kStepBits) return test_leaf(from, bits);
      const int a = open - 1;
      if (((value ^ linear[a]) >> system_.reach(kFirstStep + a)) != 0) continue;
      const Word* products = system_.products(kFirstStep + a) + kFirstStep;
      Word flipped[Derived::kMostVariables];
      for (int b = kStepBits; b < a; ++b) flipped[b] = linear[b] ^ products[b];
      set_variable(a, from, flip(a), level(a));
      if (!guess(a, level(a), bits | Word{1} << a, value ^ linear[a], flipped)) return false;
    }
    return true;
  }

  static void set_variable(int a, const Lanes* __restrict from, const Lanes* __restrict cubic,
                           Lanes* __restrict to) {
    for (int i = 0; i < kColumns; ++i) to[i] = from[i] ^ from[change(a) + i];
    for (int b = 0; b < a; ++b) {
      const int at = change(b);
      for (int i = at; i < at + kSolved; ++i) to[i] = from[i] ^ cubic[i];
      to[at + kSolved] = from[at + kSolved] ^ from[product(a, b)];
      for (int i = at + kColumns; i < at + kColumns + b; ++i) to[i] = from[i] ^ cubic[i];
    }
  }

  bool test_leaf(const Lanes* leaf, Word bits) {
    // A column is a sum of three tables, by the low bits of the step, the high bits and all.
    constexpr int kLowBits = 2;
    Lanes low[1 << kLowBits][kSolved], high[kSteps >> kLowBits][kSolved], constants[kSteps];
    for (int i = 0; i < kSolved; ++i) low[0][i] = leaf[i], high[0][i] = Lanes{};
    constants[0] = leaf[kSolved];
#pragma GCC unroll 8
    for (int a = 0; a < kStepBits; ++a) {
      auto* table = a < kLowBits ? low : high;
      for (int step = 0, half = 1 << (a < kLowBits ? a : a - kLowBits); step < half; ++step) {
        for (int i = 0; i < kSolved; ++i)
          table[half + step][i] = table[step][i] ^ leaf[change(a) + i];
      }
      Lanes* sums = constants + (1 << a);
      sums[0] = leaf[change(a) + kSolved];
#pragma GCC unroll 8
      for (int b = 0; b < a; ++b) {
        for (int step = 0; step < 1 << b; ++step)
          sums[(1 << b) + step] = sums[step] ^ leaf[product(a, b)];
      }
      for (int step = 0; step < 1 << a; ++step) sums[step] ^= constants[step];
    }
    const auto column = [&](int step, int i) {
      const int lower = step & ((1 << kLowBits) - 1);
      return by_step_[step][i] ^
             (i < kSolved ? low[lower][i] ^ high[step >> kLowBits][i] : constants[step]);
    };

    // Each lane of `passing` has a bit for each of 16 steps.
    Lanes passing[kSteps / 16];
    for (int group = 0; group < kSteps / 16; ++group) {
      Lanes passed{};
      for (int step = 16 * group + 15; step >= 16 * group; --step) {
        Lanes reduced[kColumns], x{};
#pragma GCC unroll 16
        for (int i = 0; i < kColumns; ++i) reduced[i] = column(step, i);
#pragma GCC unroll 16
        for (int j = 0; j < kSolved; ++j) {
#pragma GCC unroll 16
          for (int i = j + 1; i < kColumns; ++i)
            reduced[i] = least(reduced[i], reduced[i] ^ reduced[j]);
        }
        x = reduced[kSolved];
        passed = passed + passed - reinterpret_cast<Lanes>(x == 0);
      }
      passing[group] = passed;
    }
    Word words[8], nonzero = 0;
    std::memcpy(words, passing, sizeof words);
    for (int k = 0; k < 8; ++k) nonzero |= Word{words[k] != 0} << k;
    while (nonzero) {
      const int k = first_bit(nonzero), at = 64 * k + first_bit(words[k]);
      words[k] &= words[k] - 1;
      nonzero ^= Word{words[k] == 0} << k;
      const int lane = at / 16 % kLanes<Lane>, step = at / 16 / kLanes<Lane> * 16 + at % 16;
      proposals_.add((bits | step) << kLaneBits | lane,
                     [&](int i) { return column(step, i)[lane]; });
    }
    allowed_ += TUNE(PERLEAF, 12) << (kSolved < 6);
    return proposals_.count() <= allowed_ && solutions_.size() <= kMostSolutions;
  }

  const Quadratic& system_;
  const int guessed_;  // the steps' variables and the outer ones
  const std::vector<Word>& solutions_;
  Proposals<kSolved> proposals_;
  Word allowed_ = TUNE(GRACE, 512);
  Lanes *levels_, *flips_;
  Lanes by_step_[kSteps][kColumns];
};

}  // namespace CGOLAY_ISA
