#pragma once

#include <immintrin.h>

namespace avx2 {

using Native = __m256i;
constexpr int kVectorBytes = 32;

inline bool any_bit(Native bits) { return !_mm256_testz_si256(bits, bits); }

inline std::uint32_t zero_lanes(Native lanes) {
  const Native zero = _mm256_cmpeq_epi16(lanes, Native{});
  return _mm_movemask_epi8(
      _mm_packs_epi16(_mm256_castsi256_si128(zero), _mm256_extracti128_si256(zero, 1)));
}

}  // namespace avx2
