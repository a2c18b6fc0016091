// Solves triangulated quadratic equations: guess all variables but the first few, and the
// equations without a product of those few are affine in them. Each vector lane tests one guess.
#pragma once

#include <memory>
#include <stdexcept>

#include "lift/quadratic.hpp"

namespace CGOLAY_ISA {

constexpr int kAnyCount = -1;

// Calls `found(space)` on disjoint spaces whose union is the set of solutions. `kSolved` is the
// number of variables solved for; it may be kAnyCount only if they have no products.
template <class Lane, int kSolved, class Found>
class Walk {
 public:
  Walk(const Quadratic& system, const Space& space, int solved, const Found& found)
      : system_(system), space_(space), found_(found), count_(solved) {
    const int guessed = space.dimension - solved;
    block_bits_ = guessed < kLaneBits ? 0 : std::min(guessed, kLaneBits + kStepBits);
    if (block_bits_ != 0) tabulate_block();
  }

  void run() {
    Word linear[kMaxDimension];
    for (int i = 0; i < space_.dimension; ++i) linear[i] = system_.linear(i);
    guess(space_.dimension, space_.base, system_.constant(), linear);
  }

 private:
  using Lanes = Vector<Lane>;
  static constexpr int kLaneBits = __builtin_ctz(kLanes<Lane>);
  static constexpr int kStepBits = 9 - __builtin_ctz(kLanes<std::uint16_t>);
  static constexpr int kSteps = 1 << kStepBits;
  static constexpr int kRoom = kSolved == kAnyCount ? kMaxDimension : kSolved;

  int solved() const { return kSolved == kAnyCount ? count_ : kSolved; }

  // The equations that a lane tests. Leaving some out can only let more guesses through.
  Lane narrow(Word word) const { return Lane(word >> system_.reach(0)); }

  // A block is every guess of the `block_bits_` variables after the solved ones. What their
  // products add to each column is the same in all blocks.
  void tabulate_block() {
    Lanes lane_number;
    for (int lane = 0; lane < kLanes<Lane>; ++lane) lane_number[lane] = Lane(lane);
    std::fill_n(table_[0], solved() + 1, Lanes{});
    for (int bit = 0; bit < block_bits_; ++bit) {
      const Word* products = system_.products(solved() + bit);
      Lanes with_lanes{};
      for (int other = 0; other < std::min(bit, kLaneBits); ++other) {
        with_lanes ^= has_bit_[other] & narrow(products[solved() + other]);
      }
      if (bit < kLaneBits) {
        has_bit_[bit] = -(lane_number >> bit & 1);
        for (int i = 0; i < solved(); ++i) table_[0][i] ^= has_bit_[bit] & narrow(products[i]);
        table_[0][solved()] ^= has_bit_[bit] & with_lanes;
        continue;
      }
      for (int step = 0, half = 1 << (bit - kLaneBits); step < half; ++step) {
        for (int i = 0; i < solved(); ++i)
          table_[half + step][i] = table_[step][i] ^ narrow(products[i]);
        Word with_steps = 0;
        for (Word rest = step; rest; rest &= rest - 1) {
          with_steps ^= products[solved() + kLaneBits + first_bit(rest)];
        }
        table_[half + step][solved()] = table_[step][solved()] ^ with_lanes ^ narrow(with_steps);
      }
    }
  }

  // The variables from `open` on are set: `value` and `linear` are what is left of the system.
  void guess(int open, const Point& base, Word value, const Word* linear) {
    for (; (value >> system_.reach(open)) == 0; --open) {
      if (open == solved() + block_bits_) {
        return block_bits_ ? test_block(base, value, linear) : resolve(0, base, value, linear);
      }
      const int i = open - 1;
      if (((value ^ linear[i]) >> system_.reach(i)) != 0) continue;
      const Word* products = system_.products(i);
      Word flipped[kMaxDimension];
      for (int j = 0; j < i; ++j) flipped[j] = linear[j] ^ products[j];
      guess(i, base ^ space_.basis[i], value ^ linear[i], flipped);
    }
  }

  void test_block(const Point& base, Word value, const Word* linear) {
    Lanes columns[kRoom + 1], values[kSteps];
    for (int i = 0; i < solved(); ++i) columns[i] = Lanes{} | narrow(linear[i]);
    values[0] = Lanes{} | narrow(value);
    for (int bit = 0; bit < kLaneBits; ++bit)
      values[0] ^= has_bit_[bit] & narrow(linear[solved() + bit]);
    int steps = 1;
    for (int bit = kLaneBits; bit < block_bits_; ++bit, steps *= 2) {
      const Lane change = narrow(linear[solved() + bit]);
      for (int step = 0; step < steps; ++step) values[steps + step] = values[step] ^ change;
    }

    Word passing_steps = 0;
    for (int step = 0; step < steps; ++step) {
      Lanes reduced[kRoom + 1], x{};
      for (int i = 0; i <= solved(); ++i) {
        x = (i < solved() ? columns[i] : values[step]) ^ table_[step][i];
        for (int j = 0; j < i; ++j) x = least(x, x ^ reduced[j]);
        reduced[i] = x;
      }
      values[step] = x;
      passing_steps = 2 * passing_steps + any(x == 0);
    }
    for (; passing_steps; passing_steps &= passing_steps - 1) {
      const int step = steps - 1 - first_bit(passing_steps);
      for (Word lanes = zero_lanes(values[step]); lanes; lanes &= lanes - 1) {
        resolve(step << kLaneBits | first_bit(lanes), base, value, linear);
      }
    }
  }

  // One bit for each lane. A multiplication gathers the lanes of a word into its top bits.
  static Word zero_lanes(Lanes x) {
    constexpr int kInWord = sizeof(Word) / sizeof(Lane);
    constexpr Word kGather = kInWord == 4 ? 0x1000200040008000 : 0x4000000080000000;
    const auto words = reinterpret_cast<Vector<Word>>((x == 0) & 1);
    Word lanes = 0;
    for (int i = 0; i < kLanes<Word>; ++i)
      lanes |= (words[i] * kGather >> (64 - kInWord)) << kInWord * i;
    return lanes;
  }

  // Solves for the first variables at one guess of a block, with all the equations.
  void resolve(Word bits, Point base, Word value, const Word* linear) {
    Word columns[kRoom + 1];
    std::copy_n(linear, solved(), columns);
    for (Word rest = bits; rest; rest &= rest - 1) {
      const int i = solved() + first_bit(rest);
      const Word* products = system_.products(i);
      base ^= space_.basis[i];
      value ^= linear[i];
      for (Word earlier = bits ^ rest; earlier; earlier &= earlier - 1) {
        value ^= products[solved() + first_bit(earlier)];
      }
      for (int j = 0; j < solved(); ++j) columns[j] ^= products[j];
    }
    if constexpr (kSolved == kAnyCount) {
      Space solutions;
      solutions.base = base;
      for (int i = 0; i < solved(); ++i) solutions.add(space_.basis[i]);
      if (solve(solutions, value, columns)) found_(solutions);
    } else {
      resolve_coupled(base, value, columns);
    }
  }

  // The affine equations propose values, and those with products then test them.
  void resolve_coupled(const Point& base, Word value, const Word* columns) {
    // Each column carries, below its equations, the variables that it is the sum of.
    Word reduced[kSolved + 1], free[kSolved + 1], x = 0;
    int freedom = 0;
    for (int i = 0; i <= kSolved; ++i) {
      x = (i < kSolved ? columns[i] : value) >> system_.reach(0) << kSolved;
      if (i < kSolved) x |= Word{1} << i;
      for (int j = 0; j < i; ++j) x = std::min(x, x ^ reduced[j]);
      reduced[i] = x;
      free[freedom] = x;
      freedom += i < kSolved && x >> kSolved == 0;
    }
    if (x >> kSolved) return;
    for (Word step = 1;; x ^= free[first_bit(step++)]) {
      Word total = value;
      for (int i = 0; i < kSolved; ++i) {
        Word change = columns[i];
        for (int j = 0; j < i; ++j) change ^= system_.products(i)[j] & all_if(x >> j & 1);
        total ^= change & all_if(x >> i & 1);
      }
      if (total == 0) {
        Space solution;
        solution.base = base;
        for (Word rest = x; rest; rest &= rest - 1) solution.base ^= space_.basis[first_bit(rest)];
        found_(solution);
      }
      if (step >> freedom) return;
    }
  }

  const Quadratic& system_;
  const Space& space_;
  const Found& found_;
  const int count_;
  int block_bits_;
  Lanes has_bit_[kLaneBits];
  Lanes table_[kSteps][kRoom + 1];
};

constexpr int kMostCoupled = 7;

// For a system whose first `solved` variables have no product with one another.
template <class Found>
void walk_uncoupled(const Quadratic& system, const Space& space, int solved, const Found& found) {
  if (system.reach(0) != 0) throw std::logic_error("the solved variables are coupled");
  // These walks nest, and a few of their tables would fill a thread's stack.
  std::make_unique<Walk<std::uint32_t, kAnyCount, Found>>(system, space, solved, found)->run();
}

// For any system, with `solved` at most kMostCoupled. The solutions come as single points.
template <int kSolved = 0, class Found>
void walk_coupled(const Quadratic& system, const Space& space, int solved, const Found& found) {
  if (solved == kSolved)
    return Walk<std::uint16_t, kSolved, Found>(system, space, solved, found).run();
  if constexpr (kSolved < kMostCoupled) walk_coupled<kSolved + 1>(system, space, solved, found);
}

}  // namespace CGOLAY_ISA
