// No intrinsics: the compiler maps 16-byte vectors to SSE2, NEON or plain words.
#pragma once

namespace portable {

typedef long long Native __attribute__((vector_size(16)));
constexpr int kVectorBytes = 16;

inline bool any_bit(Native bits) { return (bits[0] | bits[1]) != 0; }

// Bit k is set if the k-th 16 bits are all zero.
inline std::uint32_t zero_lanes(Native lanes) {
  std::uint32_t zero = 0;
  for (int k = 0; k < 8; ++k) zero |= (std::uint16_t(lanes[k / 4] >> k % 4 * 16) == 0) << k;
  return zero;
}

}  // namespace portable
