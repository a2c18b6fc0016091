// The values of a half on the circle, a vector of points at a time.
//
// With w = exp(it), the halves are evaluated as w^-c E(w) and w^-c w^(1/2) O(w), where c is the
// middle of E. Their sum and difference have the moduli of A at the two square roots of w, and
// about its middle each image of E only permutes the points and reflects or turns the values.
#pragma once

#include <cmath>

#include "isa/vector.hpp"
#include "join/half.hpp"

namespace CGOLAY_ISA {

using Floats = Vector<float>;
using Words = Vector<int32_t>;
constexpr int kWidth = kLanes<float>;

constexpr int kPoints = 32;

// The angles t of the table's points: the 36th roots of unity, less the four where the buckets are
// matched.
inline double table_angle(int point) { return kPi / 18 * (point + point / 8 + 1); }

// As many others, each halfway between two of those roots.
inline double between_angle(int point) { return kPi / 18 * (point + (point + 4) / 8 + 0.5); }

struct Spectrum {
  static constexpr int kVectors = kPoints / kWidth;
  Floats re[kVectors], im[kVectors];
};

// Evaluates a half by adding the tabulated spectra of its entries, two at a time.
class Evaluator {
 public:
  template <class Angle>
  Evaluator(int length, bool odd, Angle angle_of) {
    const int size = odd ? odd_size(length) : even_size(length);
    const double first_power = (odd ? 0.5 : 0) - (even_size(length) - 1) / 2.0;
    couples_ = (size + 1) / 2;
    for (int k = 0; k < size; ++k) {
      for (int j = 0; j < kPoints; ++j) {
        const double angle = angle_of(j) * (first_power + k);
        const float x = static_cast<float>(std::cos(angle)),
                    y = static_cast<float>(std::sin(angle));
        const float re[4] = {x, -y, -x, y}, im[4] = {y, x, -y, -x};
        for (Half couple = 0; couple < 16; ++couple) {
          Spectrum& sum = terms_[k / 2][couple];
          sum.re[j / kWidth][j % kWidth] += re[exponent(couple, k % 2)];
          sum.im[j / kWidth][j % kWidth] += im[exponent(couple, k % 2)];
        }
      }
    }
  }

  Spectrum operator()(Half half) const {
    Spectrum sum = terms_[0][half & 15];
    for (int couple = 1; couple < couples_; ++couple) {
      const Spectrum& term = terms_[couple][half >> 4 * couple & 15];
      for (int v = 0; v < Spectrum::kVectors; ++v) {
        sum.re[v] += term.re[v];
        sum.im[v] += term.im[v];
      }
    }
    return sum;
  }

 private:
  int couples_;
  Spectrum terms_[kLongest / 4][16] = {};
};

constexpr int kTurns = 4;

// Evaluators that together cover kTurns * kPoints equally spaced points.
inline std::vector<Evaluator> round_evaluators(int length, bool odd) {
  std::vector<Evaluator> evaluators;
  for (int turn = 0; turn < kTurns; ++turn) {
    evaluators.emplace_back(length, odd, [&](int point) {
      return 2 * kPi * (kTurns * point + turn) / (kTurns * kPoints);
    });
  }
  return evaluators;
}

inline Floats magnitude(Floats values) {
  return reinterpret_cast<Floats>(reinterpret_cast<Words>(values) & 0x7fffffff);
}

// GCC 8 has no __builtin_convertvector.
inline Words truncated(Floats values) {
  Words words = {};
  for (int lane = 0; lane < kWidth; ++lane) words[lane] = static_cast<int32_t>(values[lane]);
  return words;
}

// Whether |E + O|^2 or |E - O|^2 is above the bound at some point.
inline bool exceeds(const Spectrum& e, const Spectrum& o, float bound) {
  Words over = {};
  for (int v = 0; v < Spectrum::kVectors; ++v) {
    const Floats squares =
        e.re[v] * e.re[v] + e.im[v] * e.im[v] + o.re[v] * o.re[v] + o.im[v] * o.im[v];
    over |= squares + 2 * magnitude(e.re[v] * o.re[v] + e.im[v] * o.im[v]) > bound;
  }
  return any(over);
}

}  // namespace CGOLAY_ISA
