// The join's kernels as Python sees them. Each checks its arguments and then releases the GIL.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include <memory>
#include <stdexcept>

#include "join/bitset_join.hpp"
#include "join/partners.hpp"
#include "join/peak.hpp"
#include "join/propagator.hpp"
#include "join/reference.hpp"

namespace nb = nanobind;

namespace CGOLAY_ISA {
namespace {

template <class Item, nb::ssize_t... Shape>
using Array = nb::ndarray<Item, nb::shape<Shape...>, nb::c_contig, nb::device::cpu>;
using Halves = Array<const Half, -1>;
using Runs = Array<const int64_t, -1, 3>;

void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

int checked_length(int64_t length) {
  require(1 <= length && length <= kLongest, "the length is out of range");
  return static_cast<int>(length);
}

Span<Run> checked_runs(const Runs& runs, const Halves& even) {
  const Span<Run> span{reinterpret_cast<const Run*>(runs.data()), runs.shape(0)};
  for (const Run& run : span) {
    require(0 <= run.start && run.stop <= static_cast<int64_t>(even.size()),
            "a run leaves the even list");
  }
  return span;
}

Span<Half> checked_block(const Halves& block) {
  require(block.size() <= kBlock, "the block has too many halves");
  return {block.data(), block.size()};
}

// Runs `work` without the GIL, and gives the vector that it returns to numpy.
template <class Work>
auto to_numpy(Work work) {
  using Items = decltype(work());
  auto items = std::make_unique<Items>();
  {
    nb::gil_scoped_release released;
    *items = work();
  }
  const nb::capsule owner(items.get(),
                          [](void* held) noexcept { delete static_cast<Items*>(held); });
  Items* owned = items.release();
  return nb::ndarray<nb::numpy, typename Items::value_type>(owned->data(), {owned->size()}, owner);
}

auto highest_powers(Array<const float, -1, -1> spectra) {
  return to_numpy([&] {
    std::vector<float> powers(spectra.shape(0));
    for (size_t s = 0; s < powers.size(); ++s) {
      powers[s] = highest_power({spectra.data() + s * spectra.shape(1), spectra.shape(1)});
    }
    return powers;
  });
}

void choose_all_rows(int length, Halves even, Array<RowNumber, -1, kRowsAHalf> rows) {
  require(rows.shape(0) == even.size(), "each even half needs its rows");
  const Grid grid(checked_length(length));
  nb::gil_scoped_release released;
  const auto evaluate = std::make_unique<Evaluator>(length, false, table_angle);
  for (size_t e = 0; e < even.size(); ++e) choose_rows(grid, (*evaluate)(even(e)), &rows(e, 0));
}

auto join(BitsetJoin& self, Halves even, Array<const RowNumber, -1, kRowsAHalf> rows, Runs runs,
          Halves block) {
  require(rows.shape(0) == even.size(), "each even half needs its rows");
  return to_numpy([&] {
    return self.join(even.data(), rows.data(), checked_runs(runs, even), checked_block(block));
  });
}

bool read_rows(BitsetJoin& self, Array<const RowNumber, -1, kRowsAHalf> rows, int repeats) {
  nb::gil_scoped_release released;
  return self.read_rows({rows.data(), rows.size()}, repeats);
}

auto join_plainly(int length, Halves even, Runs runs, Halves block) {
  return to_numpy([&] {
    return reference_join(checked_length(length), even.data(), checked_runs(runs, even),
                          checked_block(block));
  });
}

auto count_partners(Array<const uint8_t, -1, -1> candidates) {
  const int length = checked_length(candidates.shape(1));
  return to_numpy([&] {
    std::vector<int64_t> counts(candidates.shape(0));
    PartnerCount count(length);
    for (size_t c = 0; c < counts.size(); ++c) counts[c] = count(&candidates(c, 0));
    return counts;
  });
}

auto partners_found(const Propagator& self) {
  return to_numpy([&] {
    std::vector<uint8_t> entries;
    for (const auto& b : self.partners()) {
      entries.insert(entries.end(), b.begin(), b.begin() + self.length());
    }
    return entries;
  });
}

// The methods of python-sat's `Propagator`. Each is over at once, so they keep the GIL.
void define_propagator(nb::module_& module) {
  nb::class_<Propagator>(module, "Propagator")
      .def("__init__",
           [](Propagator* self, Array<const uint8_t, -1> candidate) {
             new (self) Propagator(candidate.data(), checked_length(candidate.size()));
           })
      .def_prop_ro("is_lazy", [](const Propagator&) { return false; })
      .def("on_assignment",
           [](Propagator& self, int literal, int fixed) { self.on_assignment(literal, fixed); })
      .def("on_new_level", &Propagator::on_new_level)
      .def("on_backtrack", &Propagator::on_backtrack)
      .def("decide", &Propagator::decide)
      .def("propagate", [](const Propagator&) { return nb::list(); })  // clauses do it all
      .def("add_clause", &Propagator::add_clause)
      .def("check_model", &Propagator::check_model)
      .def("partners", &partners_found);
}

void define(nb::module_& module) {
  module.attr("BLOCK") = kBlock;
  module.attr("ROWS") = kRowsAHalf;
  module.def("highest_powers", &highest_powers);
  module.def("choose_rows", &choose_all_rows, nb::arg(), nb::arg(), nb::arg().noconvert());
  nb::class_<BitsetJoin>(module, "BitsetJoin")
      .def(
          nb::new_([](int length) { return std::make_unique<BitsetJoin>(checked_length(length)); }))
      .def("join", &join)
      .def("read_rows", &read_rows)
      .def_prop_ro("rows_read", &BitsetJoin::rows_read);
  module.def("reference_join", &join_plainly);
  module.def("count_partners", &count_partners);
  define_propagator(module);
}

}  // namespace
}  // namespace CGOLAY_ISA

NB_MODULE(CGOLAY_MODULE, module) { CGOLAY_ISA::define(module); }
