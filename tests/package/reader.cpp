#include <spraykin/io/urdf.hpp>

int main(int argc, char** argv) {
  return argc == 2 && spraykin::read_urdf(argv[1]).chain.size() > 0 ? 0 : 1;
}
