// The arithmetic of both solvers, on tensors with an index for each node's next state y_i:
//
//   the MDP's expectation over one node:   out = (1 - rho_i) V(y_i = 0) + rho_i V(y_i = 1)
//   the chain's sum of outer products:     out(a, b) = sum_x weight(a, x) row(x, b)

#include "exact/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "exact/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace transnn::exact::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t wide_lanes = 8;
using Wide = hn::CappedTag<double, wide_lanes>;
using Single = hn::CappedTag<double, 1>;

template <bool Add, typename Tag>
HWY_INLINE void product_with(Tag tag, double* out, const double* weights, const double* rows,
                             std::size_t outputs, std::size_t terms, std::size_t length) {
  const std::size_t lanes = hn::Lanes(tag);
  for (std::size_t output = 0; output < outputs; ++output, out += length, weights += terms) {
    std::size_t at = 0;
    // Four sums at once hide the latency of an addition.
    for (; at + 4 * lanes <= length; at += 4 * lanes) {
      auto a = Add ? hn::LoadU(tag, out + at) : hn::Zero(tag);
      auto b = Add ? hn::LoadU(tag, out + at + lanes) : hn::Zero(tag);
      auto c = Add ? hn::LoadU(tag, out + at + 2 * lanes) : hn::Zero(tag);
      auto d = Add ? hn::LoadU(tag, out + at + 3 * lanes) : hn::Zero(tag);
      for (std::size_t term = 0; term < terms; ++term) {
        const auto weight = hn::Set(tag, weights[term]);
        const double* row = rows + term * length + at;
        a = hn::Add(a, hn::Mul(weight, hn::LoadU(tag, row)));
        b = hn::Add(b, hn::Mul(weight, hn::LoadU(tag, row + lanes)));
        c = hn::Add(c, hn::Mul(weight, hn::LoadU(tag, row + 2 * lanes)));
        d = hn::Add(d, hn::Mul(weight, hn::LoadU(tag, row + 3 * lanes)));
      }
      hn::StoreU(a, tag, out + at);
      hn::StoreU(b, tag, out + at + lanes);
      hn::StoreU(c, tag, out + at + 2 * lanes);
      hn::StoreU(d, tag, out + at + 3 * lanes);
    }
    for (; at < length; at += lanes) {
      auto sum = Add ? hn::LoadU(tag, out + at) : hn::Zero(tag);
      for (std::size_t term = 0; term < terms; ++term) {
        const auto row = hn::LoadU(tag, rows + term * length + at);
        sum = hn::Add(sum, hn::Mul(hn::Set(tag, weights[term]), row));
      }
      hn::StoreU(sum, tag, out + at);
    }
  }
}

template <bool Add>
void product(double* out, const double* weights, const double* rows, std::size_t outputs,
             std::size_t terms, std::size_t length) {
  if (length >= wide_lanes) {
    product_with<Add>(Wide(), out, weights, rows, outputs, terms, length);
  } else {
    product_with<Add>(Single(), out, weights, rows, outputs, terms, length);
  }
}

template <typename Tag>
HWY_INLINE Extremes differences_with(Tag tag, const double* tensor, std::size_t size,
                                     std::size_t stride) {
  auto least = hn::Set(tag, tensor[stride] - tensor[0]);
  auto most = least;
  for (const double* low = tensor; low != tensor + size; low += 2 * stride) {
    for (std::size_t at = 0; at < stride; at += hn::Lanes(tag)) {
      const auto difference = hn::Sub(hn::LoadU(tag, low + stride + at), hn::LoadU(tag, low + at));
      least = hn::Min(least, difference);
      most = hn::Max(most, difference);
    }
  }
  return {hn::GetLane(hn::MinOfLanes(tag, least)), hn::GetLane(hn::MaxOfLanes(tag, most))};
}

Extremes differences(const double* tensor, std::size_t size, std::size_t stride) {
  return stride >= wide_lanes ? differences_with(Wide(), tensor, size, stride)
                              : differences_with(Single(), tensor, size, stride);
}

template <typename Tag>
HWY_INLINE auto expectation(Tag tag, const double* tensor, std::size_t half, Chance chance) {
  return hn::Add(hn::Mul(hn::Set(tag, chance.healthy), hn::LoadU(tag, tensor)),
                 hn::Mul(hn::Set(tag, chance.infected), hn::LoadU(tag, tensor + half)));
}

/// Calls `body(tag, at)` for each vector of a power of two of cells.
template <typename Body>
HWY_INLINE void each_vector(std::size_t cells, const Body& body) {
  if (cells >= wide_lanes) {
    for (std::size_t at = 0; at < cells; at += hn::Lanes(Wide())) body(Wide(), at);
  } else {
    for (std::size_t at = 0; at < cells; ++at) body(Single(), at);
  }
}

void contract(double* out, const double* tensor, std::size_t half, Chance chance) {
  each_vector(half, [&](auto tag, std::size_t at) HWY_ATTR {
    hn::StoreU(expectation(tag, tensor + at, half, chance), tag, out + at);
  });
}

void branch(double* out, const double* tensor, std::size_t half, Chance exposed, Chance vaccinated,
            double price) {
  each_vector(half, [&](auto tag, std::size_t at) HWY_ATTR {
    const auto paid = hn::Add(expectation(tag, tensor + at, half, vaccinated), hn::Set(tag, price));
    hn::StoreInterleaved2(expectation(tag, tensor + at, half, exposed), paid, tag, out + 2 * at);
  });
}

void select(double* out, const double* tensor, std::size_t size, std::size_t stride) {
  each_vector(size, [&](auto tag, std::size_t at) HWY_ATTR {
    hn::StoreU(hn::LoadU(tag, tensor + at + (at & ~(stride - 1))), tag, out + at);
  });
}

}  // namespace

TensorKernels target_tensor_kernels() {
  return {product<false>, product<true>, differences, contract, branch, select};
}

}  // namespace transnn::exact::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace transnn::exact {

HWY_EXPORT(target_tensor_kernels);

TensorKernels tensor_kernels() { return HWY_DYNAMIC_DISPATCH(target_tensor_kernels)(); }

}  // namespace transnn::exact
#endif
