#include <doctest/doctest.h>

#include <cmath>
#include <pcg_random.hpp>

#include "base/work.hpp"
#include "transnn/make_model.hpp"
#include "transnn/network_file.hpp"
#include "transnn/spans.hpp"

using namespace transnn;

namespace {

Model model_by_calendar(const Network& network, ModelSettings settings) {
  settings.initial = initial_probability(network, 0.5);
  settings.recovery = {0.5};
  return make_model(network, settings);
}

}  // namespace

TEST_CASE("spans become steps") {
  const StepLength step{20};
  CHECK(whole_steps("2.5 days", step, "k") == 10'800);
  CHECK(whole_steps("0.1 h", step, "k") == 18);
  CHECK(whole_steps("1h 30min", step, "k") == 270);
  CHECK(whole_steps(7, {}, "k") == 7);
  CHECK(length_in_steps("30 s", step, "k") == 1.5);
  for (const char* text : {"30 s", "-20 s", "1 year", "20", "1e400 days"}) {
    CHECK_THROWS_AS(whole_steps(text, step, "k"), InputError);
  }
  CHECK_THROWS_WITH(whole_steps("1 h", {}, "k"), doctest::Contains("model.step_length"));
  for (const double seconds : {0.25, 20.0, 90.0, 5400.0, 86'400.0, 216'000.0, 604'800.0}) {
    CHECK(parse_span(span_text(seconds)) == seconds);
  }
}

TEST_CASE("a chance per day is met after the steps of a day") {
  for (const char* text : {"0.2 per day", "0.2/day", "20% per 24 h", "2e-1 PER DAY"}) {
    CHECK(std::pow(1 - chance_in_step(text, {20}, "k"), 4320) ==
          doctest::Approx(0.8).epsilon(1e-11));
  }
  CHECK(chance_in_step("0.2 per day", {86'400}, "k") == 0.2);
  CHECK(chance_in_step("1 per day", {20}, "k") == 1);
  CHECK(chance_in_step("0 per day", {20}, "k") == 0);
  CHECK(chance_in_step("1e-18 per day", {43'200}, "k") * 1e18 == doctest::Approx(0.5));
  for (const char* text : {"2 per day", "0.1 per month", "0.1 per 0 s", "per day", "nan per day"}) {
    CHECK_THROWS_AS(chance_in_step(text, {20}, "k"), InputError);
  }
}

TEST_CASE("charts show time in a unit that fits") {
  CHECK(time_axis({}, 100).unit == "step");
  CHECK(time_axis(20, 518'400).unit == "days");
  CHECK(time_axis(20, 5846).unit == "hours");
  CHECK(time_axis(20, 5846).per_step == 20.0 / 3600);
  CHECK(time_axis(20, 30).unit == "minutes");
  CHECK(time_axis(86'400, 2).unit == "days");
}

TEST_CASE("each step of a calendar has the links of its day of the record") {
  constexpr std::size_t day = 6;
  pcg64 random(1);
  for (int trial = 0; trial < 100; ++trial) {
    std::vector<LabelledLink> links = {{"a", "b", 0.5, 0, 0}, {"a", "c", 0.5, 47, 47}};
    for (int contact = 0; contact < 6; ++contact) {
      const auto time = static_cast<double>(random(40));
      links.push_back({"b", std::to_string(random(2)), 0.25, time,
                       time + static_cast<double>(trial % 2 * random(30))});
    }
    const Network network = make_network(links).network;
    std::vector<std::uint32_t> days = {4};
    for (int place = 0; place < 6; ++place) days.push_back(static_cast<std::uint32_t>(random(5)));
    const Model record = model_by_calendar(network, {.window = 2});
    const Model model =
        model_by_calendar(network, {.steps = 200, .window = 2, .calendar = {day, days}});
    for (std::size_t step = 0; step < model.steps; ++step) {
      const std::size_t played = days[step / day % days.size()];
      CHECK(std::ranges::equal(links_at(model, step),
                               played == 0 ? std::span<const Link>()
                                           : links_at(record, (played - 1) * day + step % day)));
    }
    for (const Snapshot& snapshot : model.snapshots)
      CHECK(snapshot_uses(model, snapshot, model.period) > 0);
  }
}

TEST_CASE("a calendar's days follow the clocks of the zone") {
  // The clocks of Paris went forward in the night before the second contact.
  const Network network =
      parse_network("source,target,time\na,b,2024-03-30 09:00\na,c,2024-03-31 09:00\n",
                    "contacts.csv", {.timezone = "Europe/Paris"})
          .network;
  const Model model =
      model_by_calendar(network, {.transmission = 0.5, .window = 3600, .calendar = {24, {2, 1}}});
  CHECK(model.steps == 48);
  REQUIRE(links_at(model, 0).size() == 2);
  CHECK(links_at(model, 0).front().source == 2);
  CHECK(links_at(model, 24).size() == 2);
}

TEST_CASE("a calendar that the record cannot fill is refused") {
  const Network network = make_network({{"a", "b", 0.5, 0}, {"a", "b", 0.5, 25}}).network;
  const auto with = [&](std::vector<std::uint32_t> days) {
    return model_by_calendar(network, {.window = 1, .calendar = {10, std::move(days)}});
  };
  CHECK(with({3, 0}).snapshots.size() == 1);
  CHECK_THROWS_WITH(with({1, 4}), doctest::Contains("end on day 3"));
  CHECK_THROWS_WITH(with({2, 0}), doctest::Contains("has no day on which"));
  CHECK_THROWS_WITH(model_by_calendar(make_network({{"a", "b", 0.5}}).network,
                                      {.steps = 1, .calendar = {10, {1}}}),
                    doctest::Contains("has no times"));
}
