#include "spraykin/surface/fit.hpp"
#include "support/catch.hpp"
#include "support/meshes.hpp"

namespace specks_test {
using namespace spraykin;

TEST_CASE("only what is tiny, far smaller than the part and apart from it is a speck") {
  const auto specks = [](const Mesh& part, const Mesh& more) {
    Mesh rest;
    return detail::find_specks(support::joined(part, more), rest).size();
  };
  const Mesh plate = support::plate({0, 0}, {0.5, 0.5});
  const Mesh crumb = support::plate({0.6, 0}, {0.61, 0.01});
  CHECK(specks(plate, crumb) == 1);
  CHECK(specks(plate, support::plate({0.2, 0.2}, {0.21, 0.21}, 0.1)) == 1);
  CHECK(specks(plate, support::plate({0.2, 0.2}, {0.21, 0.21}, 0.005)) == 0);  // A stud.
  CHECK(specks(plate, support::plate({0.6, 0}, {0.63, 0.03})) == 0);           // A second piece.
  CHECK(specks(support::plate({0, 0}, {0.02, 0.02}), crumb) == 0);  // A tray of small parts.
}

}  // namespace specks_test
