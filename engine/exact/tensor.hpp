#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>

namespace transnn::exact {

/// Room for doubles, which start with no value. No vector load straddles two cache lines.
class Tensor {
 public:
  Tensor() = default;
  explicit Tensor(std::size_t size);

  std::size_t size() const { return size_; }
  double* data() { return cells_.get(); }
  double& operator[](std::size_t cell) { return cells_.get()[cell]; }

 private:
  struct Free {
    void operator()(double* cells) const { std::free(cells); }
  };

  std::size_t size_ = 0;
  std::unique_ptr<double, Free> cells_;
};

}  // namespace transnn::exact
