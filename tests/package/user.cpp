#include <spraykin/path/lawn_mower.hpp>

int main() { return spraykin::LawnMower({0, 0}, 1, 0.1).at(0.5).position.x() == 0.5 ? 0 : 1; }
