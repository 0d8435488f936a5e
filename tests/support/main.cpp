#if __has_include(<catch2/catch_session.hpp>)
#include <catch2/catch_session.hpp>
#else
#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>
#endif

#include <cstdio>

#include "support/shared.hpp"

/// Status 77 tells CTest that the run left tests out, so that it lists them as skipped.
int main(int argc, char** argv) {
  const int failures = Catch::Session().run(argc, argv);
  if (failures != 0) return 1;
  if (!support::skipped_for_shared) return 0;
  std::puts("SKIPPED some tests: they read public sample files from ../shared, which is not there");
  return 77;
}
