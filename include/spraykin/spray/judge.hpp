#include "spraykin/analysis/judge.hpp"
