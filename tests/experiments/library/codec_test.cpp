#include <doctest/doctest.h>

#include "results/checkpoint_codec.hpp"
#include "support/models.hpp"
#include "support/trajectories.hpp"

TEST_CASE("samples with every kind of counter survive their bytes, and cut bytes are refused") {
  using namespace transnn;
  const Model model = testing::with_process(testing::random_model(1), Process::seir, 1);
  Samples samples = testing::draw_samples(
      model, 100, {.control = Control{0.5, 2}, .policies = {VaccinateInfected{}, {}}});
  samples.draws = {{1, 0, 30}, {draws_version, 30, 100}};
  samples.tallies[1].counters.insert({{"table", SumTable(2, 3, std::uint64_t{1} << 40)},
                                      {"histograms", FrequencyTable{{{0, 1}, {300, 99}}, {}}},
                                      {"rows", TrajectoryRows{2, {1, 2, 3, 4}}}});
  const std::string bytes = program::packed(samples);
  CHECK(program::unpacked<Samples>(bytes) == samples);
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    REQUIRE_THROWS_AS(program::unpacked<Samples>(bytes.substr(0, size)), program::Damaged);
  }
}
