#pragma once
/// A height with its first and second derivatives, and the arithmetic that carries them along.

#include <cmath>

namespace spraykin {

/// z = h(x, y) at one point. A function that knows its derivatives returns one of these. A generic
/// function is called with two of them in place of numbers, and the derivatives follow by the
/// chain rule; it must call `sin(x)`, not `std::sin(x)`.
struct Height {
  double z = 0;
  double dx = 0, dy = 0;
  double dxx = 0, dxy = 0, dyy = 0;

  friend Height operator+(const Height& a, const Height& b) noexcept {
    return {a.z + b.z, a.dx + b.dx, a.dy + b.dy, a.dxx + b.dxx, a.dxy + b.dxy, a.dyy + b.dyy};
  }
  friend Height operator*(const Height& a, double k) noexcept {
    return {a.z * k, a.dx * k, a.dy * k, a.dxx * k, a.dxy * k, a.dyy * k};
  }
  friend Height operator*(const Height& a, const Height& b) noexcept {
    return {a.z * b.z,
            a.dx * b.z + a.z * b.dx,
            a.dy * b.z + a.z * b.dy,
            a.dxx * b.z + 2 * a.dx * b.dx + a.z * b.dxx,
            a.dxy * b.z + a.dx * b.dy + a.dy * b.dx + a.z * b.dxy,
            a.dyy * b.z + 2 * a.dy * b.dy + a.z * b.dyy};
  }
  friend Height operator/(double k, const Height& a) noexcept {
    const double r = 1 / a.z;
    return a.through(k * r, -k * r * r, 2 * k * r * r * r);
  }
  friend Height operator+(const Height& a) noexcept { return a; }
  friend Height operator-(const Height& a) noexcept { return a * -1; }
  friend Height operator+(const Height& a, double k) noexcept { return a + Height{k}; }
  friend Height operator+(double k, const Height& a) noexcept { return a + k; }
  friend Height operator-(const Height& a, const Height& b) noexcept { return a + -b; }
  friend Height operator-(const Height& a, double k) noexcept { return a + -k; }
  friend Height operator-(double k, const Height& a) noexcept { return -a + k; }
  friend Height operator*(double k, const Height& a) noexcept { return a * k; }
  friend Height operator/(const Height& a, double k) noexcept { return a * (1 / k); }
  friend Height operator/(const Height& a, const Height& b) noexcept { return a * (1 / b); }

  template <class T>
  Height& operator+=(const T& other) noexcept {
    return *this = *this + other;
  }
  template <class T>
  Height& operator-=(const T& other) noexcept {
    return *this = *this - other;
  }
  template <class T>
  Height& operator*=(const T& other) noexcept {
    return *this = *this * other;
  }
  template <class T>
  Height& operator/=(const T& other) noexcept {
    return *this = *this / other;
  }

  friend bool operator<(const Height& a, const Height& b) noexcept { return a.z < b.z; }
  friend bool operator>(const Height& a, const Height& b) noexcept { return a.z > b.z; }
  friend bool operator<(const Height& a, double k) noexcept { return a.z < k; }
  friend bool operator>(const Height& a, double k) noexcept { return a.z > k; }
  friend bool operator<=(const Height& a, double k) noexcept { return a.z <= k; }
  friend bool operator>=(const Height& a, double k) noexcept { return a.z >= k; }

  friend Height sin(const Height& a) noexcept {
    return a.through(std::sin(a.z), std::cos(a.z), -std::sin(a.z));
  }
  friend Height cos(const Height& a) noexcept {
    return a.through(std::cos(a.z), -std::sin(a.z), -std::cos(a.z));
  }
  friend Height tan(const Height& a) noexcept { return sin(a) / cos(a); }
  friend Height atan(const Height& a) noexcept {
    const double r = 1 / (1 + a.z * a.z);
    return a.through(std::atan(a.z), r, -2 * a.z * r * r);
  }
  friend Height exp(const Height& a) noexcept {
    const double e = std::exp(a.z);
    return a.through(e, e, e);
  }
  friend Height log(const Height& a) noexcept {
    return a.through(std::log(a.z), 1 / a.z, -1 / (a.z * a.z));
  }
  friend Height sinh(const Height& a) noexcept {
    return a.through(std::sinh(a.z), std::cosh(a.z), std::sinh(a.z));
  }
  friend Height cosh(const Height& a) noexcept {
    return a.through(std::cosh(a.z), std::sinh(a.z), std::cosh(a.z));
  }
  friend Height tanh(const Height& a) noexcept {
    const double t = std::tanh(a.z);
    return a.through(t, 1 - t * t, -2 * t * (1 - t * t));
  }
  friend Height sqrt(const Height& a) noexcept {
    const double root = std::sqrt(a.z);
    return a.through(root, 0.5 / root, -0.25 / (root * a.z));
  }
  friend Height pow(const Height& a, double n) noexcept {
    // A zero factor must win over the infinite power of a zero base.
    const auto term = [&](double factor, double power) {
      return factor == 0 ? 0 : factor * std::pow(a.z, power);
    };
    return a.through(term(1, n), term(n, n - 1), term(n * (n - 1), n - 2));
  }
  friend Height hypot(const Height& a, const Height& b) noexcept { return sqrt(a * a + b * b); }
  friend Height abs(const Height& a) noexcept { return a.z < 0 ? -a : a; }

  /// f(*this), from f, f′ and f″ at `z`: the way to add a function that is not listed here.
  [[nodiscard]] Height through(double f, double first, double second) const noexcept {
    return {f,
            first * dx,
            first * dy,
            second * dx * dx + first * dxx,
            second * dx * dy + first * dxy,
            second * dy * dy + first * dyy};
  }
};

}  // namespace spraykin
