// Step 4 at many points at once: each bit of a vector register belongs to another point.
#pragma once

#include <algorithm>
#include <cstring>

#include "lift/ladder.hpp"

namespace CGOLAY_ISA {

using Slice = Vector<Word>;
constexpr int kSlicePoints = 8 * kVectorBytes;

// Three of a transposition's six rounds, on eight rows that lie kApart from one another.
template <int kApart>
inline void exchange_blocks(Slice* rows) {
  Slice held[8];
  for (int i = 0; i < 8; ++i) held[i] = rows[kApart * i];
#pragma GCC unroll 4
  for (int half = 4; half > 0; half /= 2) {
    const int width = kApart * half;
    const Word mask = ~Word{0} / ((Word{1} << width) + 1);  // the low half of each 2 * width bits
#pragma GCC unroll 8
    for (int i = 0; i < 8; ++i) {
      if (i & half) continue;
      const Slice change = (held[i] >> width ^ held[i + half]) & mask;
      held[i] ^= change << width, held[i + half] ^= change;
    }
  }
  for (int i = 0; i < 8; ++i) rows[kApart * i] = held[i];
}

// Transposes the 64 by 64 bits in each lane.
inline void transpose(Slice* rows) {
  for (int i = 0; i < 8; ++i) exchange_blocks<8>(rows + i);
  for (int i = 0; i < 8; ++i) exchange_blocks<1>(rows + 8 * i);
}

// `Ladder::failures<4>` at up to kSlicePoints points, as a slice for each shift.
inline void step4_slice(const Ladder& ladder, const Case& c, const Point* points, int count,
                        Slice* by_shift) {
  Slice front[64] = {}, back[64] = {};
  for (int i = 0; i < count; ++i) {
    reinterpret_cast<Word*>(front)[i] = points[i].l | Word{points[i].e} << 32;
    reinterpret_cast<Word*>(back)[i] = points[i].v | Word{points[i].w} << 32;
  }
  transpose(front);
  transpose(back);

  const int n = ladder.length;
  Slice low[64][2], high[64][2];
  for (int k = 0; k < ladder.quads; ++k) {
    const auto spread = [k](Quads bits) { return Slice{} | all_if(bits >> k & 1); };
    const QuadEntries<Slice> quad(spread(c.d), spread(c.u), spread(c.r), front[k], front[32 + k],
                                  back[k], back[32 + k]);
    for (int entry = 0; entry < 4; ++entry) {
      const int position = entry < 2 ? k : n - 1 - k;
      low[position][entry % 2] = quad.low[entry];
      high[position][entry % 2] = quad.high[entry];
    }
  }

  for (int shift = 1; shift < n; ++shift) {
    const int start = ladder.start_of_s(shift);  // `ones` and `twos` count S modulo 4
    Slice ones = Slice{} | all_if(start & 1), twos = Slice{} | all_if(start & 2);
    for (int j = 0, k = shift; k < n; ++j, ++k) {
      const Slice in_a = high[j][0] ^ high[k][0] ^ (~low[j][0] & low[k][0]);
      const Slice in_b = high[j][1] ^ high[k][1] ^ (~low[j][1] & low[k][1]);
      twos ^= (in_a & in_b) | (ones & (in_a ^ in_b));
      ones ^= in_a ^ in_b;
    }
    by_shift[shift] = twos;
  }
}

// A word for each point: its failures, after `transform` has had them in slices.
template <class Transform>
void step4_failures(const Ladder& ladder, const Case& c, const Point* points, int count,
                    Word* words, const Transform& transform) {
  for (int start = 0; start < count; start += kSlicePoints) {
    const int size = std::min(count - start, kSlicePoints);
    Slice rows[64] = {};
    step4_slice(ladder, c, points + start, size, rows);
    transform(rows);
    transpose(rows);
    std::memcpy(words + start, rows, size * sizeof(Word));
  }
}

}  // namespace CGOLAY_ISA
