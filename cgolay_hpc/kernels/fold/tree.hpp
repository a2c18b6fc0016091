// Even m: sieves the guesses of a family, by choosing s from the outermost quad inwards.
//
// G(e) involves only the quads up to e. So a node that has chosen s up to e keeps a basis of the u
// that meet G so far, which is usually small. A row holds the later sums of G for a member. It is
// linear in s, so it is carried down the tree with a slope for each bit of s that is still open.
// A guess can have a near miss only if its rows are dependent, and those go to the scalar solver.
// A row may omit equations, which only lets more guesses pass. No row may itself be omitted.
#pragma once

#include "fold/crown.hpp"
#include "fold/family.hpp"

namespace CGOLAY_ISA {

class Tree {
 public:
  Tree(const Family& family, Findings& findings)
      : family_(family),
        findings_(findings),
        block_bits_(std::min(family.index_bits(), kBlockBits)),
        shared_(family.index_bits() - block_bits_),
        near_(low_bits(family.near_equations(findings.m))),
        nodes_(kBlockBits + 1) {
    fresh_.assign(family.u_directions.begin() + shared_, family.u_directions.end());
    // Where u = 0 is a partner it solves every equation, and the other partners are wanted.
    has_base_ = family.u_base || findings.wanted & near_;
    if (has_base_) fresh_.push_back(family.u_base);
    for (std::size_t r = 0; r < fresh_.size(); ++r) {
      fresh_slopes_[r] = slopes_of(fresh_[r]);
      for (int j = 0; j < block_bits_; ++j) fresh_changes_[j][r] = fresh_slopes_[r].words[j];
    }
    if (block_bits_ >= kLeafBits) prepare_crowns();
  }

  void search(Word start, Word stop) {
    start_ = start;
    stop_ = stop;
    const Word size = Word(1) << block_bits_;
    for (Word first = start & -size; first < stop; first += size) {
      findings_.deadline.check();
      reached_ = 0;
      if (block_bits_ < kLeafBits) {
        solve_all(first, size);
        continue;
      }
      make_root(family_.guess(first));
      descend(block_bits_, first);
      require(reached_ == size, "the tree did not reach every guess of a block");
    }
  }

 private:
  // Word j is the change in a row when bit j of the index flips.
  struct alignas(64) Slopes {
    Word words[kBlockBits];
  };

  // The basis gains at most one member for each bit of the index, and does so where s starts with
  // zeros. A family has fewer than kMaxQuads / 2 such bits, so the basis always fits.
  struct Node {
    Slopes slopes[kMaxQuads / 2];  // Of the basis.
    Word values[kMaxQuads / 2];
    alignas(64) Word fresh_values[kMaxQuads];  // Of the directions of u that G has not reached.
    int dimension;
  };

  // A row keeps the sums that follow those which the whole block shares. They are placed so that
  // the ones met above the leaves end with the lowest byte.
  static_assert(kBlockBits - kLeafBits == 8);
  Word row_of(Bits sums) const {
    return (sums & near_) >> (shared_ + 1) << (kBlockBits - block_bits_);
  }

  Slopes slopes_of(Bits u) const {
    Slopes slopes{};
    for (int j = 0; j < block_bits_; ++j) {
      slopes.words[j] = row_of(outer_sums(family_.s_directions[family_.index_bits() - 1 - j], u));
    }
    return slopes;
  }

  Word fresh_value(Bits s, std::size_t r) const {
    const bool is_base = has_base_ && r + 1 == fresh_.size();
    return row_of(outer_sums(s, fresh_[r]) ^ (is_base ? findings_.wanted : 0));
  }

  void prepare_crowns() {
    const int met = block_bits_ - kLeafBits;
    leaves_.fresh = fresh_.size() - met;
    if (leaves_.fresh > kMostRows) return;
    for (int r = 0; r < leaves_.fresh; ++r) leaves_.slopes[r] = fresh_slopes_[met + r].words;
    narrow_.prepare(leaves_);
    wide_.prepare(leaves_);
  }

  void make_root(Bits s) {
    Space space;
    space.base = {s, 0};
    for (int i = shared_; i--;) space.add({0, family_.u_directions[i]});
    impose(space,
           [&](const Point& point) { return outer_sums(s, point.u) & low_bits(shared_ + 1); });
    Node& root = nodes_[block_bits_];
    root.dimension = space.dimension;
    for (int r = 0; r < space.dimension; ++r) {
      root.values[r] = row_of(outer_sums(s, space.directions[r].u));
      root.slopes[r] = slopes_of(space.directions[r].u);
    }
    for (std::size_t r = 0; r < fresh_.size(); ++r) root.fresh_values[r] = fresh_value(s, r);
  }

  // The node `nodes_[open]` has the last `open` bits of the index still to choose.
  void descend(int open, Word index) {
    if (open == kLeafBits) return sieve(index);
    for (const Word value : {0, 1}) {
      if (open - 1 == kLeafBits) {
        choose<kLeafBits>(open - 1, -value);
      } else {
        choose<kBlockBits>(open - 1, -value);
      }
      descend(open - 1, index | value << (open - 1));
    }
  }

  // Makes the child in which bit j of the index is `chosen`, given as a mask. One more direction of
  // u joins the basis, and one more equation removes a member, unless all of them meet it.
  // The child gets the first `kSlopes` slopes; it needs only those of the bits below j.
  template <int kSlopes>
  void choose(int j, Word chosen) {
    Node& parent = nodes_[j + 1];
    Node& child = nodes_[j];
    const int e = block_bits_ - 1 - j, dimension = parent.dimension, count = fresh_.size();
    for (int r = e & -8; r < count; r += 8) {
      for (int i = r; i < r + 8; ++i) {
        child.fresh_values[i] = parent.fresh_values[i] ^ (chosen & fresh_changes_[j][i]);
      }
    }
    parent.values[dimension] = parent.fresh_values[e];
    parent.slopes[dimension] = fresh_slopes_[e];

    Word failing = 0;
    for (int r = 0; r <= dimension; ++r) {
      child.values[r] = parent.values[r] ^ (chosen & parent.slopes[r].words[j]);
      failing |= (child.values[r] >> (kBlockBits - 1 - j) & 1) << r;
    }
    const int pivot = failing ? 63 - __builtin_clzll(failing) : dimension;
    const Word pivot_value = child.values[pivot];
    const auto reduce = [&](int r, int place) {
      const Word fails = -(failing >> r & 1);
      child.values[place] = child.values[r] ^ (fails & pivot_value);
      add_slopes<kSlopes>(parent.slopes[r], fails, parent.slopes[pivot], child.slopes[place]);
    };
    for (int r = 0; r < dimension; ++r) reduce(r, r);
    reduce(dimension, pivot);
    child.dimension = dimension + !failing;
  }

  template <int kSlopes>
  static void add_slopes(const Slopes& x, Word mask, const Slopes& y, Slopes& __restrict sum) {
    for (int i = 0; i < kSlopes; i += kLanes<Word>) {
      Vector<Word> left, right;
      std::memcpy(&left, x.words + i, sizeof left);
      std::memcpy(&right, y.words + i, sizeof right);
      left ^= mask & right;
      std::memcpy(sum.words + i, &left, sizeof left);
    }
  }

  void sieve(Word index) {
    const Node& node = nodes_[kLeafBits];
    const bool ends_block = (reached_ += kLeaves) >> block_bits_;
    if (ends_block) check_rows(node, index);

    const int fresh = leaves_.fresh, met = block_bits_ - kLeafBits;
    leaves_.rows = fresh + node.dimension;
    if (leaves_.rows > kMostRows) return solve_all(index, kLeaves);
    for (int r = 0; r < fresh; ++r) leaves_.values[r] = node.fresh_values[met + r];
    for (int r = 0; r < node.dimension; ++r) {
      leaves_.values[fresh + r] = node.values[r];
      leaves_.slopes[fresh + r] = node.slopes[r].words;
    }
    for (const int leaf : suspects()) {
      if (is_dependent(leaves_, leaf)) solve(index + leaf);
    }
    if (ends_block && node.dimension) check_crown(index);
  }

  const std::vector<int>& suspects() {
    suspects_.clear();
    if (leaves_.rows <= kMostNarrowRows) {
      narrow_.sieve(leaves_, suspects_);
    } else {
      wide_.sieve(leaves_, suspects_);
    }
    return suspects_;
  }

  // Changes a member of the basis so that the rows add up to zero at one leaf, which must be found.
  // The leaf differs from block to block, and from family to family.
  void check_crown(Word index) {
    const int leaf = (index ^ Word(family_.s_base)) % 257 % kLeaves;
    Word sum = 0;
    for (int r = 0; r < leaves_.rows; ++r) sum ^= leaves_.row_at(r, leaf);
    leaves_.values[leaves_.rows - 1] ^= sum;
    const std::vector<int>& found = suspects();
    require(std::count(found.begin(), found.end(), leaf) == 1, "the sieve missed dependent rows");
  }

  // At the last node of each block, what was carried down is held against a fresh computation.
  void check_rows(const Node& node, Word index) const {
    const Bits s = family_.guess(index);
    const int met = block_bits_ - kLeafBits;
    for (std::size_t r = met; r < fresh_.size(); ++r) {
      require(node.fresh_values[r] == fresh_value(s, r), "the tree carried a wrong row");
    }
    Space space;
    space.base = {s, 0};
    for (int i = shared_ + met; i--;) space.add({0, family_.u_directions[i]});
    const Bits equations = low_bits(shared_ + met + 1);
    impose(space, [&](const Point& point) { return outer_sums(s, point.u) & equations; });
    require(space.dimension == node.dimension, "the tree carried a basis of the wrong size");
  }

  void solve(Word index) {
    if (start_ <= index && index < stop_) solve_guess(family_, family_.guess(index), findings_);
  }

  void solve_all(Word first, Word count) {
    for (Word index = first; index < first + count; ++index) solve(index);
  }

  const Family& family_;
  Findings& findings_;
  const int block_bits_;
  const int shared_;  // The guesses of a block agree up to this quad.
  const Bits near_;
  bool has_base_;

  std::vector<Bits> fresh_;  // The directions of u past the shared quads, and then its base.
  Slopes fresh_slopes_[kMaxQuads];
  alignas(64) Word fresh_changes_[kBlockBits][kMaxQuads] = {};  // The same slopes, by bit.
  std::vector<Node> nodes_;
  Leaves leaves_;
  Crown<Narrow> narrow_;
  Crown<Word> wide_;
  std::vector<int> suspects_;
  Word start_ = 0, stop_ = 0, reached_ = 0;
};

}  // namespace CGOLAY_ISA
