// Lets the benchmarks time single cases in the released kernel, whose own module cannot.
// It is compiled against the headers of the release, and loaded with ctypes.
#include <cstdint>
#include <memory>

#include "lift/search.hpp"

using namespace CGOLAY_ISA;

// One of 2^bits parts of each case, whose rows are d, u and r. Gives the number of pairs found.
extern "C" __attribute__((visibility("default"))) int search_cases(
    int length, const int* grain, const std::uint32_t* rows, int count, int part, int bits) {
  std::vector<Pair> pairs;
  const Ladder ladder(length);  // The search keeps a reference to it.
  const auto search = std::make_unique<Search>(ladder, Grain{grain[0], grain[1], grain[2]}, pairs);
  for (const std::uint32_t* row = rows; row < rows + 3 * count; row += 3)
    search->run({row[0], row[1], row[2]}, {Word(part), bits});
  return int(pairs.size());
}

// Steps 2 and 3 alone, as every part of a block takes them. Gives the number of cases left.
extern "C" __attribute__((visibility("default"))) int survey(int length, int count,
                                                             const std::uint32_t* u_values) {
  const Ladder ladder(length);
  Space space;
  int left = 0;
  for (int i = 0; i < count; ++i)
    ladder.for_each_case(u_values[i], [&](const Case& c) { left += ladder.step3(c, space); });
  return left;
}
