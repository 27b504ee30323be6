#include "support/goodness.hpp"

#include <algorithm>
#include <boost/math/distributions/binomial.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <string>

namespace transnn::testing {
namespace {

/// It throws, since any number that it returned would pass one of `p > t` and `p < t`.
void require_testable(bool is_testable, const std::string& reason) {
  if (!is_testable) throw std::invalid_argument("there is nothing to test: " + reason);
}

double total_of(std::span<const std::uint64_t> counts) {
  return std::accumulate(counts.begin(), counts.end(), 0.0);
}

struct Bin {
  double observed = 0;
  double expected = 0;
};

/// Joins neighbouring bins until each expects enough for the chi-squared law to hold far out.
double pearson_p_value(std::span<const Bin> bins, double scale) {
  constexpr double enough = 50;
  std::vector<Bin> pooled(1);
  const auto join = [&](const Bin& bin) {
    pooled.back().observed += bin.observed;
    pooled.back().expected += bin.expected;
  };
  for (const Bin& bin : bins) {
    if (pooled.back().expected >= enough) pooled.emplace_back();
    join(bin);
  }
  if (const Bin last = pooled.back(); last.expected < enough && pooled.size() > 1) {
    pooled.pop_back();
    join(last);
  }
  require_testable(pooled.size() > 1, "the counts are too few, or all of one outcome");
  double statistic = 0;
  for (const Bin& bin : pooled) {
    const double excess = bin.observed - bin.expected;
    statistic += scale * excess * excess / bin.expected;
  }
  return boost::math::gamma_q(static_cast<double>(pooled.size() - 1) / 2, statistic / 2);
}

}  // namespace

double fit_p_value(std::span<const std::uint64_t> counts, std::span<const double> law) {
  require_testable(counts.size() == law.size(), "the counts and the law differ in length");
  require_testable(std::abs(std::accumulate(law.begin(), law.end(), 0.0) - 1) < 1e-6,
                   "the law does not sum to 1");
  const double total = total_of(counts);
  std::vector<Bin> bins;
  for (std::size_t outcome = 0; outcome < counts.size(); ++outcome) {
    if (law[outcome] == 0 && counts[outcome] > 0) return 0;
    bins.push_back({static_cast<double>(counts[outcome]), total * law[outcome]});
  }
  return pearson_p_value(bins, 1);
}

double same_law_p_value(std::span<const std::uint64_t> left, std::span<const std::uint64_t> right) {
  require_testable(left.size() == right.size() && total_of(left) == total_of(right),
                   "the two lists differ in length or in sum");
  std::vector<Bin> bins;
  for (std::size_t outcome = 0; outcome < left.size(); ++outcome) {
    bins.push_back({static_cast<double>(left[outcome]),
                    static_cast<double>(left[outcome] + right[outcome]) / 2});
  }
  return pearson_p_value(bins, 2);
}

double binomial_p_value(std::uint64_t count, std::uint64_t trials, double probability) {
  require_testable(trials > 0 && !std::isnan(probability), "no trials, or no probability");
  if (probability <= 0 || probability >= 1) return count == (probability <= 0 ? 0 : trials) ? 1 : 0;
  const boost::math::binomial law(static_cast<double>(trials), probability);
  const auto hits = static_cast<double>(count);
  const double at_least = count == 0 ? 1 : cdf(complement(law, hits - 1));
  return std::min(1.0, 2 * std::min(cdf(law, hits), at_least));
}

std::vector<double> binomial_law(std::uint64_t trials, double probability) {
  const boost::math::binomial binomial(static_cast<double>(trials), probability);
  std::vector<double> law;
  for (std::uint64_t count = 0; count <= trials; ++count) {
    law.push_back(pdf(binomial, static_cast<double>(count)));
  }
  return law;
}

}  // namespace transnn::testing
