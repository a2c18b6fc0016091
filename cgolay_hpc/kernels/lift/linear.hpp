// Linear algebra over GF(2). An equation is one bit of a word, so a word is a column.
#pragma once

#include <algorithm>
#include <cstdint>

#include "isa/vector.hpp"

namespace CGOLAY_ISA {

using Word = std::uint64_t;
using Quads = std::uint32_t;  // one bit for each quad, the outermost lowest

constexpr int kMaxQuads = 32;
constexpr int kMaxDimension = 4 * kMaxQuads;

inline int popcount(Word word) { return __builtin_popcountll(word); }
inline Word parity(Word word) { return Word(popcount(word) & 1); }
inline int first_bit(Word word) { return __builtin_ctzll(word); }
inline Word lowest_bit(Word word) { return word & -word; }
inline Word low_bits(int count) { return count < 64 ? (Word{1} << count) - 1 : ~Word{0}; }
inline Word all_if(bool condition) { return -Word{condition}; }

// The bits of a pair that its case leaves open, or a change of them.
struct Point {
  Quads l, e, v, w;

  Point& operator^=(const Point& other) {
    l ^= other.l, e ^= other.e, v ^= other.v, w ^= other.w;
    return *this;
  }
  friend Point operator^(Point left, const Point& right) { return left ^= right; }
  bool meets(const Point& other) const {
    return (l & other.l) | (e & other.e) | (v & other.v) | (w & other.w);
  }
};

// An affine space of points.
struct Space {
  Point base{};
  int dimension = 0;
  Point basis[kMaxDimension];

  Space() = default;
  Space(const Space& other) { *this = other; }
  Space& operator=(const Space& other) {
    base = other.base, dimension = other.dimension;
    std::copy_n(other.basis, dimension, basis);
    return *this;
  }

  void add(const Point& direction) { basis[dimension++] = direction; }

  // The sum of the directions whose bits are set.
  Point direction(Word coordinates) const {
    Point sum{};
    for (; coordinates; coordinates &= coordinates - 1) sum ^= basis[first_bit(coordinates)];
    return sum;
  }

  template <class Visit>
  void for_each(Visit&& visit) const {
    Point point = base;
    visit(point);
    for (Word step = 1; !(step >> dimension); ++step) visit(point ^= basis[first_bit(step)]);
  }
};

// Cuts `space` down to where an affine function vanishes, given its value at the base and its
// change along each direction. False if it vanishes nowhere. A direction that remains is mixed
// only with earlier ones, so a basis that runs from the inner quads outwards still does.
inline bool solve(Space& space, Word value, const Word* changes) {
  constexpr int kStride = kLanes<Word>;
  constexpr int kVectors = kMaxDimension / kStride + 1;
  // The base is one more column. Points lie in two arrays of words, so that all three vectorize.
  Vector<Word> columns[kVectors], front[kVectors], back[kVectors];
  const int size = space.dimension;
  const int vectors = size / kStride + 1;
  columns[vectors - 1] = front[vectors - 1] = back[vectors - 1] = Vector<Word>{};
  const auto at = [](Vector<Word>* array, int i) -> Word& {
    return reinterpret_cast<Word*>(array)[i];
  };
  for (int i = 0; i <= size; ++i) {
    const Point& point = i < size ? space.basis[i] : space.base;
    at(columns, i) = i < size ? changes[i] : value;
    at(front, i) = point.l | Word{point.e} << 32;
    at(back, i) = point.v | Word{point.w} << 32;
  }
  space.dimension = 0;
  for (int i = 0;; ++i) {
    const Word pivot = at(columns, i), low = at(front, i), high = at(back, i);
    const Point point{Quads(low), Quads(low >> 32), Quads(high), Quads(high >> 32)};
    if (i == size) {
      space.base = point;
      return pivot == 0;
    }
    if (pivot == 0) {
      space.add(point);
      continue;
    }
    const Word bit = lowest_bit(pivot);
    for (int j = (i + 1) / kStride; j < vectors; ++j) {
      const auto hit = reinterpret_cast<Vector<Word>>((columns[j] & bit) == bit);
      columns[j] ^= hit & pivot;
      front[j] ^= hit & low;
      back[j] ^= hit & high;
    }
  }
}

// Clears the lowest bit of `pivot` from each word, by adding the pivot.
inline void eliminate(Word pivot, Word* words, int count) {
  const Word bit = lowest_bit(pivot);
  for (int i = 0; i < count; ++i) words[i] ^= (words[i] & bit) == bit ? pivot : 0;
}

// The span of some words.
class Span {
 public:
  // The representative of `word` modulo the span; linear in `word`.
  Word reduce(Word word) const {
    for (int i = 0; i < rank_; ++i) word ^= basis_[i] & all_if(word & lowest_bit(basis_[i]));
    return word;
  }

  // Whether the span grew.
  bool add(Word word) {
    word = reduce(word);
    if (word != 0) basis_[rank_++] = word;
    return word != 0;
  }

  int rank() const { return rank_; }

 private:
  int rank_ = 0;
  Word basis_[64];
};

}  // namespace CGOLAY_ISA
