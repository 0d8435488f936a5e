#include "spraykin/analysis/metrics.hpp"
