#pragma once

#include <string>
#include <utility>
#include <vector>

#include "spraykin/detail/require.hpp"
#include "spraykin/surface/height.hpp"
#include "spraykin/types.hpp"

namespace spraykin {

/// `coefficient` · x^`x` · y^`y`
struct Monomial {
  double coefficient = 0;
  int x = 0;
  int y = 0;
};

/// A sum of monomials, as the function of a `HeightField`. The paper's curved example is
/// `HeightField{Polynomial{{{-0.15, 0, 0}, {-1, 1, 0}, {1, 2, 0}, {0.2, 0, 1}}}}`.
class Polynomial {
 public:
  static constexpr int max_power = 16;

  explicit Polynomial(std::vector<Monomial> terms) : terms_(std::move(terms)) {
    for (const Monomial& term : terms_) {
      detail::require_finite("a monomial's coefficient", term.coefficient);
      for (const int power : {term.x, term.y}) {
        detail::require(power >= 0 && power <= max_power, "a monomial's power", power,
                        "from 0 to " + std::to_string(max_power));
      }
    }
  }

  [[nodiscard]] const std::vector<Monomial>& terms() const noexcept { return terms_; }

  [[nodiscard]] Height operator()(double x, double y) const noexcept {
    Height sum;
    for (const Monomial& term : terms_) {
      const Power a = power(term.coefficient, x, term.x);
      const Power b = power(1, y, term.y);
      sum += Height{a.value * b.value,  a.first * b.value, a.value * b.first,
                    a.second * b.value, a.first * b.first, a.value * b.second};
    }
    return sum;
  }

 private:
  struct Power {
    double value, first, second;
  };

  static Power power(double factor, double base, int exponent) noexcept {
    Power p{factor, 0, 0};
    for (int i = 0; i < exponent; ++i) {
      p = {p.value * base, p.first * base + p.value, p.second * base + 2 * p.first};
    }
    return p;
  }

  std::vector<Monomial> terms_;
};

}  // namespace spraykin
