// The fold kernel for Python: the searches for odd and even m, the signs and the doublings.
#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <cstring>
#include <memory>

#include "fold/batches.hpp"
#include "fold/doubling.hpp"
#include "fold/tree.hpp"

namespace nb = nanobind;

namespace CGOLAY_ISA {
namespace {

using Words = std::array<Word, 2>;                         // The low and the high word of `Bits`.
using FieldWords = std::tuple<Word, Words, Words, Words>;  // Order, one, generator, its inverse.
using Seconds = std::optional<double>;

void expect(bool holds, const char* otherwise) {
  if (!holds) throw std::invalid_argument(otherwise);
}

Bits bits_of(const Words& words) { return Bits(words[1]) << 64 | words[0]; }

// The directions of a space that is given as its base and then its directions.
std::vector<Bits> directions_of(const std::vector<Words>& space) {
  std::vector<Bits> directions;
  for (std::size_t i = 1; i < space.size(); ++i) {
    directions.push_back(bits_of(space[i]));
    expect(directions.back() && lowest(directions.back()) == int(i), "a direction is out of order");
  }
  return directions;
}

// Pairs travel as 64 bytes each: 256 bits for A, and 256 for B.
nb::bytes bytes_of(const std::vector<Pair>& pairs) {
  return nb::bytes(reinterpret_cast<const char*>(pairs.data()), pairs.size() * sizeof(Pair));
}

std::vector<Pair> pairs_of(const nb::bytes& bytes) {
  std::vector<Pair> pairs(bytes.size() / sizeof(Pair));
  std::copy_n(bytes.c_str(), pairs.size() * sizeof(Pair), reinterpret_cast<char*>(pairs.data()));
  return pairs;
}

// Runs `search` without the GIL. The result is None if time ran out, and otherwise the pairs, the
// near misses, their checksum, the supports and the count of scalar solutions.
template <class Search>
nb::object run(int length, const std::vector<int>& sums, Seconds seconds, const Search& search) {
  expect(length >= 2 && length <= 2 * kMaxQuads && length % 2 == 0, "length out of range");
  expect(int(sums.size()) < length, "the target has too many shifts");
  Target target{};
  std::copy(sums.begin(), sums.end(), target.begin() + 1);
  Findings findings(length / 2, target, seconds);
  try {
    nb::gil_scoped_release release;
    search(findings);
  } catch (const OutOfTime&) {
    return nb::none();
  }
  return nb::make_tuple(bytes_of(findings.pairs), findings.near_misses, findings.checksum,
                        findings.supports, findings.solved);
}

Folds folds_of(int length, const std::vector<FieldWords>& field_words, Word start, Word stop) {
  expect(length % 4 == 2 && length > 2 && length < 2 * kMaxQuads, "folds need an odd m above 1");
  std::vector<Field> fields;
  for (const auto& [order, one, generator, inverse] : field_words) {
    expect(order % 2, "a field's units have an odd order");
    fields.push_back({order, bits_of(one), {bits_of(generator), bits_of(inverse)}});
  }
  Folds folds(length / 2, fields);
  expect(start <= stop && stop <= folds.size(), "no such folds");
  return folds;
}

std::optional<Word> singular_fold(int length, const std::vector<FieldWords>& fields, Word start,
                                  Word stop) {
  const Folds folds = folds_of(length, fields, start, stop);
  const int m = length / 2;
  nb::gil_scoped_release release;
  for (Word index = start; index < stop; ++index) {
    Space space = unfolded(folds.at(folds.position(index)), m);
    impose(space, [m](const Point& x) { return mirror_errors(outer_sums(x.s, x.u), m); });
    if (space.dimension >= kVectors) return index;
  }
  return {};
}

nb::object search_folds(int length, const std::vector<FieldWords>& fields, Word start, Word stop,
                        bool scalar, const std::vector<int>& sums, Seconds seconds) {
  const Folds folds = folds_of(length, fields, start, stop);
  return run(length, sums, seconds, [&](Findings& findings) {
    if (!scalar) return std::make_unique<Batches>(folds, findings)->search(start, stop);
    for (Word index = start; index < stop; ++index) {
      findings.deadline.check();
      solve_fold(folds.at(folds.position(index)), findings);
    }
  });
}

nb::object search_family(int length, int degree, const std::vector<Words>& guesses,
                         const std::vector<Words>& partners, const Words& mask, const Words& value,
                         Word start, Word stop, bool scalar, const std::vector<int>& sums,
                         Seconds seconds) {
  expect(length % 4 == 0 && !guesses.empty() && int(guesses.size()) <= length / 4 &&
             guesses.size() < partners.size() && int(partners.size()) <= length / 2,
         "not a family");
  const Family family{degree,
                      bits_of(guesses[0]),
                      bits_of(partners[0]),
                      directions_of(guesses),
                      directions_of(partners),
                      bits_of(mask),
                      bits_of(value)};
  return run(length, sums, seconds, [&](Findings& findings) {
    expect(start <= stop && stop <= Word(1) << family.index_bits(), "no such guesses");
    // The tree imposes the outermost equations without the base, which must therefore meet them.
    expect(!(family.u_base & low_bits(partners.size())), "the partners' base has an outer quad");
    expect(!(findings.wanted & low_bits(partners.size())), "the target is odd at an outer shift");
    if (!scalar) return std::make_unique<Tree>(family, findings)->search(start, stop);
    for (Word index = start; index < stop; ++index) {
      solve_guess(family, family.guess(index), findings);
    }
  });
}

std::vector<Words> free_quads_of(int length, std::vector<Words> guesses) {
  expect(length >= 4 && length <= 2 * kMaxQuads && length % 4 == 0, "length out of range");
  nb::gil_scoped_release release;
  for (Words& words : guesses) {
    const Bits quads = free_quads(bits_of(words), length / 2);
    words = {Word(quads), Word(quads >> 64)};
  }
  return guesses;
}

nb::object solve_signs(int length, const Words& s, const Words& u, const std::vector<int>& sums,
                       Seconds seconds) {
  return run(length, sums, seconds, [&](Findings& findings) {
    Space space;
    space.base = {bits_of(s), bits_of(u)};
    findings.solve_signs(space);
  });
}

nb::bytes double_pairs(int length, const nb::bytes& bytes, const std::vector<int>& runs) {
  expect(length >= 1 && length <= kMaxQuads, "length out of range");
  for (const int run : runs) expect(run > 0 && length % run == 0, "a run must divide the length");
  std::vector<Pair> pairs = pairs_of(bytes);
  {
    nb::gil_scoped_release release;
    pairs = doubled(pairs, length, runs);
  }
  return bytes_of(pairs);
}

}  // namespace
}  // namespace CGOLAY_ISA

NB_MODULE(CGOLAY_MODULE, module) {
  using namespace CGOLAY_ISA;
  const nb::arg arg;
  const auto seconds = nb::arg().none();
  module.def("search_folds", &search_folds, arg, arg, arg, arg, arg, arg, seconds);
  module.def("search_family", &search_family, arg, arg, arg, arg, arg, arg, arg, arg, arg, arg,
             seconds);
  module.def("solve_signs", &solve_signs, arg, arg, arg, arg, seconds);
  module.def("free_quads", &free_quads_of);
  module.def("singular_fold", &singular_fold);
  module.def("double_pairs", &double_pairs);
}
