// Today's search of whole values of u, for ctypes. Gives the count of its near misses.
#include "lift/unit.hpp"

using namespace CGOLAY_ISA;

extern "C" __attribute__((visibility("default"))) Word search(int length, int first, int stop,
                                                              int step) {
  Unit unit{};
  unit.first_u = first, unit.stop_u = stop, unit.step_u = step;
  return search_unit(Ladder(length, Target{}), unit).residue.count();
}
