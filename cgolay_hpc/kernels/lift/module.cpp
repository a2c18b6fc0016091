// The lift kernel for Python: `search`, the surveys that plan and estimate a search, and the steps,
// so that tests can hold each to the reference.
#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <memory>
#include <stdexcept>

#include "lift/survey.hpp"
#include "lift/unit.hpp"

namespace CGOLAY_ISA {
namespace {

using CaseBits = std::array<Quads, 3>;     // d, u, r
using PointBits = std::array<Quads, 4>;    // l, e, v, w
using PairBits = std::array<Word, 4>;      // the low and the high bits of A, then of B
using SpaceBits = std::vector<PointBits>;  // the base, then the directions

using TargetSums = std::vector<std::pair<int, int>>;  // Re N and Im N from shift 1 on; none for 0
using TrailBits = std::tuple<unsigned, int, int>;

Ladder ladder_of(int length, const TargetSums& sums = {}) {
  if (length < 1 || length > 2 * kMaxQuads) throw std::invalid_argument("length out of range");
  if (int(sums.size()) >= length) throw std::invalid_argument("the target has too many shifts");
  Target target{};
  int shift = 0;
  for (const auto& [re, im] : sums) target[++shift] = {-(re + im) / 2, im};
  return Ladder(length, target);
}

Case case_of(const CaseBits& bits) { return {bits[0], bits[1], bits[2]}; }
Point point_of(const PointBits& bits) { return {bits[0], bits[1], bits[2], bits[3]}; }
PointBits bits_of(const Point& point) { return {point.l, point.e, point.v, point.w}; }

Space space_of(const SpaceBits& bits) {
  if (bits.empty() || bits.size() > kMaxDimension + 1) throw std::invalid_argument("not a space");
  Space space;
  space.base = point_of(bits[0]);
  for (std::size_t i = 1; i < bits.size(); ++i) space.add(point_of(bits[i]));
  return space;
}

SpaceBits bits_of(const Space& space) {
  SpaceBits bits{bits_of(space.base)};
  for (int i = 0; i < space.dimension; ++i) bits.push_back(bits_of(space.basis[i]));
  return bits;
}

std::vector<PairBits> bits_of(const std::vector<Pair>& pairs) {
  std::vector<PairBits> bits;
  for (const Pair& x : pairs) bits.push_back({x.a.low, x.a.high, x.b.low, x.b.high});
  return bits;
}

// The pairs of a unit, the trail of each, and the count and the checksum of its near misses.
auto search(int length, const TargetSums& target, const std::array<Word, 3>& u_values,
            const std::array<Word, 3>& strand, const std::vector<CaseBits>& left_out,
            const std::optional<CaseBits>& only, const PointBits& mask, const PointBits& value) {
  if (u_values[2] == 0) throw std::invalid_argument("the values of u do not advance");
  if (strand[1] > 32 || strand[0] >> strand[1]) throw std::invalid_argument("no such strand");
  Unit unit{u_values[0], u_values[1], u_values[2],  strand[0],      int(strand[1]),
            strand[2],   {},          std::nullopt, point_of(mask), point_of(value)};
  for (const CaseBits& c : left_out) unit.left_out.push_back(case_of(c));
  if (only) unit.only = case_of(*only);
  const Findings findings = search_unit(ladder_of(length, target), unit);
  std::vector<TrailBits> trails;
  for (const Trail& t : findings.trails) trails.emplace_back(t.paths, t.solved, t.guess_dimension);
  return std::tuple(bits_of(findings.pairs), trails, findings.residue.count(),
                    findings.residue.checksum());
}

// Searches cases from step 3 on, for the sake of timing them.
void search_cases(int length, const std::vector<CaseBits>& cases) {
  const Ladder ladder = ladder_of(length);
  Findings findings;
  const auto searcher = std::make_unique<Search>(ladder, findings);
  Space space;
  for (const CaseBits& c : cases) {
    if (ladder.step3(case_of(c), space)) searcher->run(case_of(c), space);
  }
}

template <class Row>
nanobind::bytes packed(const std::vector<Row>& rows) {
  return nanobind::bytes(rows.data(), rows.size() * sizeof(Row));
}

std::vector<CaseBits> cases(int length, Quads u) {
  std::vector<CaseBits> found;
  Cases(ladder_of(length)).for_each(u, [&](const Case& c) { found.push_back({c.d, c.u, c.r}); });
  return found;
}

std::optional<SpaceBits> step3(int length, const CaseBits& c, const TargetSums& target) {
  Space space;
  if (!ladder_of(length, target).step3(case_of(c), space)) return std::nullopt;
  return bits_of(space);
}

// The disjoint pieces of a space that the four-square condition leaves.
std::vector<SpaceBits> four_squares(int length, const CaseBits& c, const SpaceBits& bits,
                                    const TargetSums& target) {
  FourSquares squares(ladder_of(length, target));
  squares.prepare(case_of(c));
  Space space = space_of(bits);
  std::vector<SpaceBits> pieces;
  if (squares.cut(space))
    squares.split(space, [&](const Space& piece) { pieces.push_back(bits_of(piece)); });
  return pieces;
}

std::vector<Word> step4(int length, const CaseBits& c, const std::vector<PointBits>& bits) {
  std::vector<Point> points;
  for (const PointBits& point : bits) points.push_back(point_of(point));
  std::vector<Word> failures(points.size());
  SlicedStep4 sliced;
  sliced.prepare(ladder_of(length), case_of(c));
  sliced(points.data(), int(points.size()), failures.data(), [](Slice*) {});
  return failures;
}

// Each open bit of w, with the shifts at which it changes step 4.
std::vector<std::pair<Quads, Word>> open_signs(int length, const CaseBits& c) {
  Space signs;
  Word changes[kMaxQuads];
  ladder_of(length).open_signs(case_of(c), signs, changes);
  std::vector<std::pair<Quads, Word>> columns;
  for (int i = 0; i < signs.dimension; ++i) columns.emplace_back(signs.basis[i].w, changes[i]);
  return columns;
}

// The coefficients are in the order of `Quadratic`.
Quadratic triangulated(int variables, const std::vector<Word>& words, int solved) {
  if (solved < 1 || solved > std::min(variables, Derived::kMostSolved) ||
      variables > kMostVariables)
    throw std::invalid_argument("no such system");
  Quadratic system;
  system.assign(variables, words);
  system.triangulate(solved);
  return system;
}

// Every solution of a system, by the coupled walk.
std::vector<Word> walk(int variables, const std::vector<Word>& words, int solved) {
  if (solved > OwnEquations::kMostSolved || solved + kLeafBits > variables)
    throw std::invalid_argument("no such walk");
  const Quadratic system = triangulated(variables, words, solved);
  WalkTables tables;
  std::vector<Word> solutions;
  walk_own(system, solved, tables, [&](Word point) { solutions.push_back(point); });
  return solutions;
}

// Each term, as a set of variables, with the derived equations that have it.
std::vector<std::pair<Word, int>> derived(int variables, const std::vector<Word>& words,
                                          int solved) {
  const Quadratic system = triangulated(variables, words, solved);
  Random random;
  const auto deriver = std::make_unique<Derived>();
  if (!deriver->derive(system, solved, random)) return {};
  const Derived::Terms equations = deriver->terms();
  std::vector<std::pair<Word, int>> terms{{0, equations.constant()}};
  for (int a = 0; a < variables; ++a) {
    terms.emplace_back(Word{1} << a, equations.linear(a));
    for (int b = 0; b < a; ++b) {
      const Word both = Word{1} << a | Word{1} << b;
      terms.emplace_back(both, equations.quadratic(a, b));
      for (int c = 0; c < b; ++c) terms.emplace_back(both | Word{1} << c, equations.cubic(a, b, c));
    }
  }
  return terms;
}

std::pair<int, int> degrees(int length, const CaseBits& c, const SpaceBits& space, int shift) {
  if (shift < 1 || shift >= length) throw std::invalid_argument("shift out of range");
  const Places places = Degrees(ladder_of(length), case_of(c), space_of(space)).of_shift(shift);
  return {places.quadratic, places.cubic};
}

std::vector<PairBits> climb(int length, const CaseBits& bits, const SpaceBits& space) {
  const Ladder ladder = ladder_of(length);
  const Case c = case_of(bits);
  Findings findings;
  Climb(ladder, c, findings)(space_of(space), Trail{});
  return bits_of(findings.pairs);
}

}  // namespace
}  // namespace CGOLAY_ISA

NB_MODULE(CGOLAY_MODULE, module) {
  using namespace CGOLAY_ISA;
  module.def("search", &search, nanobind::call_guard<nanobind::gil_scoped_release>());
  module.def("search_cases", &search_cases, nanobind::call_guard<nanobind::gil_scoped_release>());
  module.def("sized_cases", [](int length, const std::vector<Quads>& u_values) {
    return packed(sized_cases(ladder_of(length), u_values));
  });
  module.def("crowded_u", [](int length, const std::vector<Quads>& basis, int least) {
    return packed(crowded_u(ladder_of(length), basis, least));
  });
  module.def("large_cases", [](int length, const std::vector<Quads>& basis, int least, bool all) {
    return packed(large_cases(ladder_of(length), basis, least, all));
  });
  module.def("cases", &cases);
  module.def("step3", &step3);
  module.def("four_squares", &four_squares);
  module.def("step4", &step4);
  module.def("open_signs", &open_signs);
  module.def("walk", &walk);
  module.def("derived", &derived);
  module.def("degrees", &degrees);
  module.def("climb", &climb);
}
