#include "spraykin/job/run_job.hpp"
