#include "spraykin/analysis/verdict.hpp"
