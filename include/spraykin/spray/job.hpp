#include "spraykin/job/job.hpp"
