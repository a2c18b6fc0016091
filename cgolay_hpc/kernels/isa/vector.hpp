// The vector register of the instruction set being built. Kernels are written once against this;
// the header of each instruction set holds only what the compiler's vector extensions cannot say.
#pragma once

#include <cstdint>

#include CGOLAY_ISA_HEADER

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
              "the kernels read words as narrower lanes");

namespace CGOLAY_ISA {

template <class Lane>
struct VectorOf {
  typedef Lane type __attribute__((vector_size(kVectorBytes)));
};

// One register, seen as lanes of the given type.
template <class Lane>
using Vector = typename VectorOf<Lane>::type;

template <class Lane>
constexpr int kLanes = kVectorBytes / sizeof(Lane);

// The lesser in each lane. least(x, x ^ p) clears the top bit of p from x, which is Gaussian
// elimination without a branch.
template <class Lanes>
inline Lanes least(Lanes x, Lanes y) {
#if defined(CGOLAY_HAS_LEAST)
  const auto left = reinterpret_cast<Native>(x), right = reinterpret_cast<Native>(y);
  return reinterpret_cast<Lanes>(least_in_lanes<sizeof x[0]>(left, right));
#else
  return x < y ? x : y;
#endif
}

// Whether any bit of the register is set.
template <class Register>
inline bool any(Register bits) {
  return any_bit(reinterpret_cast<Native>(bits));
}

}  // namespace CGOLAY_ISA
