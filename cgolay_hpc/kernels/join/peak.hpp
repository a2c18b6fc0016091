// The highest of a spectrum's samples, which numpy finds more slowly than FFTW computes them.
#pragma once

#include <algorithm>
#include <cstring>

#include "join/half.hpp"

namespace CGOLAY_ISA {

// The greatest squared modulus, of values given as a real and an imaginary part in turn.
inline float highest_power(Span<float> parts) {
  // Positive floats are ordered as their bits are, and compilers vectorise an integer maximum.
  int32_t highest = 0;
  for (size_t j = 0; j < parts.size / 2; ++j) {
    const float re = parts.first[2 * j], im = parts.first[2 * j + 1], power = re * re + im * im;
    int32_t bits;
    std::memcpy(&bits, &power, sizeof bits);
    highest = std::max(highest, bits);
  }
  float power;
  std::memcpy(&power, &highest, sizeof power);
  return power;
}

}  // namespace CGOLAY_ISA
