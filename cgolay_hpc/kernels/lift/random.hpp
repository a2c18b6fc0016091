// Choices that need only be generic. They change the time that a case takes, never what is found.
#pragma once

#include "lift/ladder.hpp"

namespace CGOLAY_ISA {

// Seeded from the case, so that a unit repeats step for step.
class Random {
 public:
  void seed(const Case& c) { state_ = c.d | Word{c.u} << 32; }

  Word next() {
    Word x = state_ += 0x9E3779B97F4A7C15;
    x = (x ^ x >> 32) * 0xD6E8FEB86659FD93;
    x = (x ^ x >> 32) * 0xD6E8FEB86659FD93;
    return x ^ x >> 32;
  }

 private:
  Word state_ = 0;
};

}  // namespace CGOLAY_ISA
