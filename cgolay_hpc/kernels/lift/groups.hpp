// What two quads add to step 4. Their eight products make two groups of four: a near one, at the
// distance between the quads, and a far one. See "Reading step 4" in docs/lift.md.
#pragma once

#include <array>

#include "lift/ladder.hpp"

namespace CGOLAY_ISA {

// A quad's bits d, u and r, from the lowest on.
inline unsigned type_of(const Case& c, int k) {
  return (c.d >> k & 1) | (c.u >> k & 1) << 1 | (c.r >> k & 1) << 2;
}

// A sum of some of a quad's bits l, e and v is named by the sum of these. That is also its place,
// in bytes, in a table with a vector for each sum.
using BitSum = std::uint16_t;
constexpr BitSum kL = kVectorBytes, kE = 2 * kL, kV = 4 * kL;

// Where w = 0, digit 4 of either group is a constant, plus (x + x')(y + y') + z l', plus a sum from
// each quad. Letters with a prime belong to the inner quad.
struct alignas(16) Groups {
  BitSum x, y, z;
  BitSum sums[2][2];  // near and far; of the outer quad and of the inner one

  Groups() = default;
  Groups(unsigned outer, unsigned inner) {
    const bool d = (outer ^ inner) & 1, u = (outer ^ inner) & 2, r = (outer ^ inner) & 4;
    x = kE | (d ? kL : 0), y = kV | (u ? 0 : kL), z = (d && !u) != r ? kL : 0;
    for (const bool far : {false, true}) {
      const bool constant = digit(far, outer, 0, inner, 0);
      sums[far][0] = sums[far][1] = x & y;  // which cancels the squares in the product
      for (const BitSum bit : {kL, kE, kV}) {
        if (digit(far, outer, bit, inner, 0) != constant) sums[far][0] ^= bit;
        if (digit(far, outer, 0, inner, bit) != constant) sums[far][1] ^= bit;
      }
    }
  }

 private:
  using Quad = QuadEntries<unsigned>;

  // Bit 1 of the group's share of S, by the definition.
  static bool digit(bool far, unsigned outer, BitSum bits, unsigned inner, BitSum inner_bits) {
    const Quad j = entries(outer, bits), k = entries(inner, inner_bits);
    int share = 0;
    for (const int front : {0, 1}) {
      const int back = front + 2;
      share += is_negative(j, front, k, far ? back : front);
      share += is_negative(k, far ? front : back, j, back);
    }
    return share & 2;
  }

  static Quad entries(unsigned type, BitSum bits) {
    return Quad(type, type >> 1, type >> 2, bits / kL, bits / kE, bits / kV, 0);
  }

  // Whether one entry times the conjugate of another is -1 or -i.
  static bool is_negative(const Quad& left, int a, const Quad& right, int b) {
    return (left.high[a] ^ right.high[b] ^ (~left.low[a] & right.low[b])) & 1;
  }
};

// By the type of the outer quad, and then by that of the inner one.
inline const auto kGroups = [] {
  std::array<std::array<Groups, 8>, 8> groups;
  for (unsigned outer = 0; outer < 8; ++outer) {
    for (unsigned inner = 0; inner < 8; ++inner) groups[outer][inner] = Groups(outer, inner);
  }
  return groups;
}();

}  // namespace CGOLAY_ISA
