// The guesses that pass the lanes of a coupled walk. They wait until a vector of them can be solved
// for y, and the points so proposed until a vector of them can be tested against the system.
#pragma once

#include <cstring>
#include <functional>

#include "lift/quadratic.hpp"

namespace CGOLAY_ISA {

// Gets the coordinates of a point that satisfies the whole system.
using FoundPoint = std::function<void(Word)>;

template <int kSolved>
class Proposals {
 public:
  Proposals(const Quadratic& system, const FoundPoint& found) : system_(system), found_(found) {}

  // How many points were proposed so far.
  Word count() const { return proposed_; }

  // In that lane, column i has the equations with y_i at this guess, and the last their constants.
  void add(Word guess, const Vector<std::uint16_t>* columns, int lane) {
    // Each column carries, below its equations, the variables that it is the sum of.
    for (int i = 0; i <= kSolved; ++i)
      columns_[i][guess_count_] = Lane{columns[i][lane]} << kSolved | (i < kSolved ? 1 << i : 0);
    guesses_[guess_count_++] = guess;
    if (guess_count_ == kWaiting) solve();
  }

  void flush() {
    solve();
    if (point_count_ > 0) test();
  }

 private:
  using Lane = std::uint32_t;
  using Lanes = Vector<Lane>;
  static constexpr int kWaiting = 32;

  void solve() {
    for (int first = 0; first < guess_count_; first += kLanes<Lane>) {
      Lanes reduced[kSolved + 1];
      for (int i = 0; i <= kSolved; ++i) {
        Lanes x;
        std::memcpy(&x, &columns_[i][first], sizeof x);
        for (int j = 0; j < i; ++j) x = least(x, x ^ reduced[j]);
        reduced[i] = x;
        std::memcpy(&columns_[i][first], &x, sizeof x);
      }
    }
    for (int at = 0; at < guess_count_; ++at) {
      Lane free[kSolved + 1], y = columns_[kSolved][at];
      int freedom = 0;
      for (int i = 0; i < kSolved; ++i) {
        free[freedom] = columns_[i][at];
        freedom += free[freedom] >> kSolved == 0;
      }
      proposed_ += Word{1} << freedom;
      for (Word step = 1;; y ^= free[first_bit(step++)]) {
        points_[point_count_++] = guesses_[at] << kSolved | y;
        if (point_count_ == kLanes<std::uint16_t>) test();
        if (step >> freedom) break;
      }
    }
    guess_count_ = 0;
  }

  // Each lane tests a point against 16 of the equations, and the few that pass meet them all.
  void test() {
    using Narrow = Vector<std::uint16_t>;
    const int dimension = system_.dimension();
    Narrow set[64], bits{}, failures = Narrow{} | std::uint16_t(system_.constant());
    for (int a = 0; a < dimension; ++a, bits >>= 1) {
      if (a % 16 == 0) {
        for (int at = 0; at < kLanes<std::uint16_t>; ++at)
          bits[at] = std::uint16_t(points_[at] >> a);
      }
      set[a] = -(bits & 1);
      const Word* products = system_.products(a);
      Narrow sum{};
      for (int b = 0; b <= a; ++b) sum ^= set[b] & std::uint16_t(products[b]);
      failures ^= set[a] & sum;
    }
    for (int at = 0; at < point_count_; ++at) {
      if (failures[at] == 0 && system_.at(points_[at]) == 0) found_(points_[at]);
    }
    point_count_ = 0;
  }

  const Quadratic& system_;
  const FoundPoint& found_;
  Word proposed_ = 0;
  int guess_count_ = 0, point_count_ = 0;
  Word guesses_[kWaiting], points_[kLanes<std::uint16_t>] = {};
  Lane columns_[kSolved + 1][kWaiting] = {};
};

}  // namespace CGOLAY_ISA
