#include "spraykin/analysis/simulate.hpp"
