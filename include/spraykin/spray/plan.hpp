#include "spraykin/plan/plan.hpp"
