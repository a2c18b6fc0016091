// Words that fill whole aligned vectors, so that a pass over them needs no loop for a remainder.
#pragma once

#include <vector>

#include "lift/linear.hpp"

namespace CGOLAY_ISA {

class Words {
 public:
  // Keeps the first words, and makes those after them in the last vector zero.
  void resize(int size) {
    used_ = size / kLanes<Word> + 1;
    if (int(vectors_.size()) < used_) vectors_.resize(used_);
    for (int i = size; i < used_ * kLanes<Word>; ++i) (*this)[i] = 0;
  }

  Word& operator[](int i) { return reinterpret_cast<Word*>(vectors_.data())[i]; }
  const Word& operator[](int i) const { return reinterpret_cast<const Word*>(vectors_.data())[i]; }

  // The bits that some word has.
  Word any() const {
    Vector<Word> lanes{};
    for (int k = 0; k < used_; ++k) lanes |= vectors_[k];
    Word bits = 0;
    for (int lane = 0; lane < kLanes<Word>; ++lane) bits |= lanes[lane];
    return bits;
  }

  template <class Change>
  void change_each(const Change& change) {
    Vector<Word>* vectors = vectors_.data();
#pragma GCC unroll 4
    for (int k = 0, used = used_; k < used; ++k) vectors[k] = change(vectors[k]);
  }

  // Adds `term` to the words that have this bit.
  void add_where(Word bit, Word term) {
    change_each([=](Vector<Word> words) { return words ^ (where(words, bit) & term); });
  }

 private:
  std::vector<Vector<Word>> vectors_;
  int used_ = 0;
};

}  // namespace CGOLAY_ISA
