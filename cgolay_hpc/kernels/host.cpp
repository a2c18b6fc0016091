// Which builds of the kernels this processor can run. Compiled without any instruction-set flag.
#include <nanobind/nanobind.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

namespace {

std::vector<std::string> instruction_sets() {
  std::vector<std::string> usable;
#if defined(CGOLAY_X86)
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
                    __builtin_cpu_supports("popcnt") && __builtin_cpu_supports("pclmul");
#if defined(CGOLAY_EMULATE_AVX512)
  if (avx2) usable = {"avx2", "avx512"};  // the emulation is slow, so it is never the default
#else
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
  if (avx2 && avx512) usable.push_back("avx512");
  if (avx2) usable.push_back("avx2");
#endif
#endif
  usable.push_back("portable");
  return usable;
}

}  // namespace

NB_MODULE(_host, module) {
  module.def("instruction_sets", &instruction_sets);
  module.attr("commit") = CGOLAY_COMMIT;
  module.attr("sources") = CGOLAY_SOURCES;
}
