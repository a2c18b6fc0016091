#pragma once

#include <immintrin.h>

#if defined(CGOLAY_EMULATE_AVX512)
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
#endif

namespace avx512 {

typedef long long Native __attribute__((vector_size(64)));
constexpr int kVectorBytes = 64;

inline bool any_bit(Native bits) { return _mm512_test_epi64_mask(bits, bits) != 0; }

inline std::uint32_t zero_lanes(Native lanes) { return ~_mm512_test_epi16_mask(lanes, lanes); }

// Where the instruction set is emulated, the compiler would compare these lanes one by one.
#define CGOLAY_HAS_LEAST
template <int kLaneBytes>
inline Native least_in_lanes(const Native& x, const Native& y) {
  static_assert(kLaneBytes == 2 || kLaneBytes == 4);
  return kLaneBytes == 2 ? _mm512_min_epu16(x, y) : _mm512_maskz_min_epu32(0xFFFF, x, y);
}

}  // namespace avx512
