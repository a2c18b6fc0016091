// How a coupled walk holds its 16 equations, one in each bit of a vector lane. They are affine in
// the solved variables y, so they are a column for each y and one for the constant.
#pragma once

#include "lift/linear.hpp"

namespace CGOLAY_ISA {

// One coefficient of the equations, the same in all lanes. It is held twice, since a processor
// spreads 32 bits over a vector as it loads them, but 16 bits only by a further instruction.
class Uniform {
 public:
  Uniform() = default;
  explicit Uniform(std::uint16_t equations) : twice_(equations * 0x10001u) {}

  Vector<std::uint16_t> spread() const {
    return reinterpret_cast<Vector<std::uint16_t>>(Vector<std::uint32_t>{} | twice_);
  }

 private:
  std::uint32_t twice_;
};

// A level is the equations with `open` guessed variables left, in three tables: the columns where
// those are all 0, then for each of them what it adds to the columns, and what its product with
// each earlier one adds to the constant. With fewer variables, a level is a beginning of that.
template <int kSolved>
struct Level {
  static constexpr int kColumns = kSolved + 1;

  static constexpr int size(int open) { return (open + 1) * kColumns + open * (open - 1) / 2; }
  static constexpr int change(int a) { return size(a); }
  static constexpr int product(int a, int b) { return size(a) + kColumns + b; }

  // The size of all smaller levels together.
  static constexpr int before(int open) {
    return open * (open + 1) / 2 * kColumns + open * (open - 1) * (open - 2) / 6;
  }
};

}  // namespace CGOLAY_ISA
