// The ledger and its histograms change method with the number of open lanes and their counts. Each
// method must give what a plain count gives.
#include "sampling/ledger.hpp"

#include <doctest/doctest.h>

#include <map>
#include <pcg_random.hpp>

#include "support/models.hpp"

using namespace transnn;
using namespace transnn::sampling;

namespace {

using Plain = std::map<std::uint32_t, std::uint64_t>;

Plain plain(const Histogram& histogram) {
  Plain counts;
  for (const Frequency& each : histogram.frequencies()) counts[each.infected] = each.trajectories;
  return counts;
}

/// Gives each lane that has a case new counts up to `most`, or with a chance of a third ends it.
void move_on(Census& census, Lanes lanes, std::uint32_t most, pcg32& random) {
  for (std::size_t lane = lanes.first; lane < lanes.last; ++lane) {
    if (census.infected[lane] + census.exposed[lane] == 0) continue;
    const bool ends = random(3) == 0;
    census.infected[lane] = ends ? 0 : random(most + 1);
    census.exposed[lane] = ends ? 0 : random(2);
    census.ever[lane] += random(2 + most / 8);
  }
}

}  // namespace

TEST_CASE("a histogram counts few and many values, small and large") {
  pcg32 random(1);
  for (const std::uint32_t most : {0U, 1U, 63U, 64U, 65U, 256U, 100'000U}) {
    Histogram histogram;
    Plain expected;
    std::uint64_t total = 0;
    for (const std::size_t size : {1U, 127U, 128U, 129U, 1000U, 1024U}) {
      std::vector<std::uint32_t> values(size, most);
      if (size != 1024) std::ranges::generate(values, [&] { return random(most + 1); });
      histogram.add(values);
      for (const std::uint32_t value : values) ++expected[value];
      total += size;
    }
    histogram.finish(total);
    CHECK(plain(histogram) == expected);
  }
}

TEST_CASE("the ledger keeps each lane's totals, size, peak and cost while the lanes die out") {
  Model model = testing::random_model(1, {.nodes = 3, .steps = 24});
  model.process = Process::seir;
  pcg32 random(2);
  for (const Lanes lanes : {Lanes{0, block_lanes}, Lanes{37, 700}, Lanes{5, 9}}) {
    for (const std::uint32_t most : {3U, 200U}) {
      Batch batch(model, {}, lanes.first, lanes.last);
      const PolicyCounts& counts = batch.policies[0];
      Ledger ledger(model, true);
      ledger.begin(batch.policies[0]);
      Census& census = ledger.census();
      for (std::size_t lane = lanes.first; lane < lanes.last; ++lane) {
        census.ever[lane] = census.infected[lane] = random(4);
      }
      std::vector<Census> history;
      for (std::size_t step = 0; step <= model.steps; ++step) {
        if (step > 0) move_on(census, lanes, most, random);
        history.push_back(census);
        if (step == 0) ledger.follow(lanes);
        ledger.record(step);
        // As after a change of way.
        if (step == 8) ledger.follow(lanes);
      }
      CHECK(ledger.is_over());
      ledger.finish(lanes);
      batch.finish();

      std::vector<Plain> totals(model.steps + 1);
      std::vector<Plain> sizes(model.steps + 1);
      std::vector<std::uint64_t> peak_steps(model.steps + 1);
      std::vector<std::int64_t> infections(block_lanes);
      Plain peak_heights;
      for (std::size_t lane = lanes.first; lane < lanes.last; ++lane) {
        std::size_t peak = 0;
        for (std::size_t step = 0; step <= model.steps; ++step) {
          const std::uint32_t infected = history[step].infected[lane];
          ++totals[step][infected];
          ++sizes[step][history[step].ever[lane]];
          if (step < model.steps) infections[lane] += infected;
          if (infected > history[peak].infected[lane]) peak = step;
        }
        ++peak_steps[peak];
        ++peak_heights[history[peak].infected[lane]];
      }
      for (std::size_t step = 0; step <= model.steps; ++step) {
        CHECK(plain(counts.totals[step]) == totals[step]);
        CHECK(plain(counts.ever_totals[step]) == sizes[step]);
      }
      CHECK(counts.peak_steps == peak_steps);
      CHECK(plain(counts.peak_heights) == peak_heights);
      BlockCosts costs;
      ledger.write_costs(0, costs);
      CHECK(costs.infections == infections);
    }
  }
}
