#include "exact/kernels.hpp"

#include <algorithm>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "exact/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace transnn::HWY_NAMESPACE {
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

/// A butterfly of constant geometry: each pass contracts the top bit under both actions and makes
/// the action the bottom bit, so that in the end cell u holds the cost of action u.
template <typename Tag>
HWY_INLINE BestCell best_actions_with(Tag tag, const double* tensor, std::size_t nodes,
                                      const Chance* chances, double price, double to_beat) {
  alignas(64) double passes[2][std::size_t{1} << leaf_nodes];
  const std::size_t half = std::size_t{1} << (nodes - 1);
  auto least = hn::Set(tag, std::numeric_limits<double>::infinity());
  for (std::size_t node = 0; node < nodes; ++node, chances += 2) {
    double* next = passes[node % 2];
    for (std::size_t at = 0; at < half; at += hn::Lanes(tag)) {
      const auto healthy = hn::LoadU(tag, tensor + at);
      const auto rise = hn::Sub(hn::LoadU(tag, tensor + half + at), healthy);
      const auto exposed = hn::Add(healthy, hn::Mul(hn::Set(tag, chances[0].infected), rise));
      const auto vaccinated = hn::Add(hn::Add(healthy, hn::Set(tag, price)),
                                      hn::Mul(hn::Set(tag, chances[1].infected), rise));
      hn::StoreInterleaved2(exposed, vaccinated, tag, next + 2 * at);
      if (node + 1 == nodes) least = hn::Min(least, hn::Min(exposed, vaccinated));
    }
    tensor = next;
  }
  const double value = hn::GetLane(hn::MinOfLanes(tag, least));
  if (value >= to_beat) return {value, 0};
  return {value, static_cast<std::uint32_t>(std::find(tensor, tensor + 2 * half, value) - tensor)};
}

BestCell best_actions(const double* tensor, std::size_t nodes, const Chance* chances, double price,
                      double to_beat) {
  return nodes == leaf_nodes
             ? best_actions_with(Wide(), tensor, leaf_nodes, chances, price, to_beat)
             : best_actions_with(Single(), tensor, nodes, chances, price, to_beat);
}

}  // namespace

TensorKernels target_tensor_kernels() {
  return {product<false>, product<true>, differences, best_actions};
}

}  // namespace transnn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace transnn {

HWY_EXPORT(target_tensor_kernels);

TensorKernels tensor_kernels() { return HWY_DYNAMIC_DISPATCH(target_tensor_kernels)(); }

}  // namespace transnn
#endif
