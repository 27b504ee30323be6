// What is recorded on request. The rows of events are replayed plainly, and every other counter
// must follow from them. Only the infectors need a law of their own.
#include <doctest/doctest.h>

#include <cmath>
#include <map>
#include <numeric>

#include "sampling/batch_limit.hpp"
#include "support/literal_sampler.hpp"
#include "support/models.hpp"
#include "support/tables.hpp"
#include "support/trajectories.hpp"
#include "transnn/records.hpp"

using namespace transnn;
using namespace transnn::testing;

namespace {

using Cells = std::vector<std::uint64_t>;

SamplerSettings recording_all(const Model& model, std::size_t resolution = 1) {
  SamplerSettings settings = {.every = resolution, .resolution = resolution};
  settings.recorded = {max_trajectories, max_trajectories, max_trajectories, {}, true, true};
  for (std::uint32_t node = 0; node < model.nodes(); ++node) {
    settings.recorded.groups.push_back(node == 2 ? no_group : node == 1 ? 2 : node % 2);
  }
  return settings;
}

const Cells& cells_of(const Tally& tally, CounterName<TrajectoryRows> name) {
  return find_counter(tally, name)->values;
}

Frequencies frequencies_from(const std::map<std::uint32_t, std::uint64_t>& counts) {
  Frequencies frequencies;
  for (const auto& [value, count] : counts) frequencies.push_back({value, count});
  return frequencies;
}

/// The counters that a tally's events imply. Every move out of a state that can be caught must be
/// an infection.
struct Replay {
  const Model& model;
  const SamplerSettings& settings;
  StateTable table = states_of(model);
  KeptSteps kept = {model.steps, settings.resolution};
  SumTable infected{kept.rows(), model.nodes()};
  SumTable groups{kept.rows(), 12};
  SumTable offspring{kept.rows(), 2};
  Cells trajectories{};
  Cells curves{};
  std::vector<std::map<std::uint32_t, std::uint64_t>> infectors{model.nodes()};
  std::map<std::uint32_t, std::uint64_t> generations{};
  std::uint64_t generation_steps = 0;
  std::uint64_t false_infectors = 0;

  struct Person {
    State state = 0;
    bool ever = false;
    std::size_t since = 0;
    std::uint32_t generation = 0;
  };

  bool transmits(const Person& person) const { return table[person.state].infectivity > 0; }
  std::size_t row_after(std::size_t step) const { return (step + kept.every - 1) / kept.every; }

  bool is_linked(std::size_t step, std::uint64_t source, std::uint64_t target) const {
    const Snapshot* snapshot = model.snapshot_at(step);
    return snapshot != nullptr && std::ranges::any_of(snapshot->links, [&](const Link& link) {
             return link.source == source && link.target == target;
           });
  }

  void apply(std::span<const std::uint64_t> event, const std::vector<Person>& before,
             Person& person) {
    const std::size_t step = event[1];
    const bool is_case =
        !table[person.state].caught.empty() &&
        (step > 0 || compartment_of(table, static_cast<State>(event[3])) != Compartment::immune);
    person.state = static_cast<State>(event[3]);
    if (event[4] != no_cell) {
      const Person& source = before[event[4]];
      false_infectors += !is_case || !transmits(source) || !is_linked(step - 1, event[4], event[2]);
      ++infectors[event[2]][static_cast<Node>(event[4])];
      ++offspring(row_after(source.since), 1);
      generation_steps += step - source.since;
    } else if (is_case && step > 0 && model.importation.empty()) {
      ++false_infectors;
    }
    if (!is_case) return;
    person = {person.state, true, step, event[4] == no_cell ? 0 : before[event[4]].generation + 1};
    ++generations[person.generation];
    ++offspring(row_after(step), 0);
  }

  void count_row(const std::vector<Person>& people, std::size_t row) {
    Cells counts(6);
    for (std::size_t node = 0; node < people.size(); ++node) {
      infected(row, node) += transmits(people[node]);
      const std::size_t group = settings.recorded.groups[node];
      if (group == no_group) continue;
      counts[2 * group] += transmits(people[node]);
      counts[2 * group + 1] += people[node].ever;
    }
    for (std::size_t place = 0; place < counts.size(); ++place) {
      groups(row, 2 * place) += counts[place];
      groups(row, 2 * place + 1) += counts[place] * counts[place];
    }
  }

  /// Takes the trajectory's events off the front of the list.
  void add(std::uint64_t trajectory, std::span<const std::uint64_t>& events) {
    std::vector<Person> people(model.nodes(), {find_state(table, "S").value()});
    Cells row = {trajectory, no_cell, 0, 0, 0, 0, no_cell};
    for (std::size_t step = 0; step <= model.steps; ++step) {
      const std::vector<Person> before = people;
      for (; !events.empty() && events[0] == trajectory && events[1] == step;
           events = events.subspan(5)) {
        apply(events.first(5), before, people[events[2]]);
        if (row[1] == no_cell && people[events[2]].ever) row[1] = events[2];
      }
      std::uint64_t now = 0;
      for (const Person& person : people) {
        now += transmits(person);
        const Compartment own = compartment_of(table, person.state);
        if (own == Compartment::exposed || own == Compartment::infected) row[6] = step;
      }
      if (step < model.steps) row[3] += now;
      if (now > row[4]) row[4] = now, row[5] = step;
      if (!kept.keeps(step)) continue;
      count_row(people, kept.row_of(step));
      if (step == 0 || curves.back() != now) curves.insert(curves.end(), {trajectory, step, now});
    }
    row[2] = static_cast<std::uint64_t>(std::ranges::count(people, true, &Person::ever));
    trajectories.insert(trajectories.end(), row.begin(), row.end());
  }
};

void check_against_events(const Model& model, const SamplerSettings& settings, const Tally& tally) {
  Replay replay{model, settings};
  std::span<const std::uint64_t> events = cells_of(tally, counters::events);
  const TrajectoryRows& rows = *find_counter(tally, counters::trajectories);
  REQUIRE(rows.values.size() == tally.trajectories * rows.columns);
  Cells figures;
  for (auto row = rows.values.begin(); row != rows.values.end();
       row += static_cast<std::ptrdiff_t>(rows.columns)) {
    replay.add(*row, events);
    figures.insert(figures.end(), row, row + 7);
  }
  CHECK(events.empty());
  CHECK(replay.false_infectors == 0);
  CHECK(replay.infected == tally.infected);
  CHECK(replay.trajectories == figures);
  CHECK(replay.curves == cells_of(tally, counters::curves));
  CHECK(replay.groups == *find_counter(tally, counters::groups));
  CHECK(replay.offspring == *find_counter(tally, counters::offspring));
  CHECK(frequencies_from(replay.generations) == *find_counter(tally, counters::generations));
  FrequencyTable infectors;
  for (const auto& counts : replay.infectors) infectors.push_back(frequencies_from(counts));
  CHECK(infectors == *find_counter(tally, counters::infectors));
  const TransmissionSummary summary = summarize_transmissions(tally, 0.99);
  double transmissions = 0;
  for (const Transmission& pair : summary.pairs) transmissions += pair.infections;
  REQUIRE(transmissions > 0);
  CHECK(summary.reproduction_number.value == doctest::Approx(summary.generations.at(0).offspring));
  CHECK(summary.generation_time.value * transmissions * static_cast<double>(tally.trajectories) ==
        doctest::Approx(static_cast<double>(replay.generation_steps)));
}

Tally without_recorded(Tally tally, const Tally& plain) {
  std::erase_if(tally.counters,
                [&](const auto& named) { return !plain.counters.contains(named.first); });
  return tally;
}

/// Each process, and SIS without reinfection. Their starts are listed, counted or in planes.
std::vector<Model> recorded_models() {
  std::vector<Model> models;
  for (const ProcessRow& row : processes) {
    Model model = with_process(random_model(models.size() + 1, {9, 7, 0.25, 2}), row.process, 1);
    if (row.process == Process::sir) model.initial = {std::vector(9, 2.0 / 9), 2};
    if (row.process == Process::seir) model.initial.immune.assign(9, 0.2);
    if (row.process == Process::sirs) model.initial = {std::vector(9, 0.004)};
    models.push_back(model);
  }
  models.push_back(models.front());
  models.back().reinfection = false;
  models.back().initial = {std::vector(9, 1.0 / 9), 1};
  return models;
}

/// Many first cases, each with a link to the last node, in one step.
Model star_of_cases(const std::vector<double>& weights, std::size_t healthy) {
  const auto hub = static_cast<Node>(weights.size() + healthy);
  std::vector<Link> links;
  std::vector<double> start(hub + 1);
  for (Node node = 0; node < hub; ++node) {
    links.push_back({node, hub, node < weights.size() ? weights[node] : 0.95});
    start[node] = node < weights.size() ? 1 : 0;
  }
  return model_from_links({links}, start, 1);
}

Counts infectors_of_hub(const Model& model, SamplerSettings settings, Stepping stepping,
                        std::size_t sources) {
  settings.recorded.transmissions = true;
  const Tally tally = draw_samples(model, 8192, settings, stepping).tallies.back();
  return counts_of(find_counter(tally, counters::infectors)->back(), sources - 1);
}

std::vector<double> shares_of(std::vector<double> parts, double (*part_of)(double)) {
  std::ranges::transform(parts, parts.begin(), part_of);
  const double sum = std::accumulate(parts.begin(), parts.end(), 0.0);
  for (double& part : parts) part /= sum;
  return parts;
}

}  // namespace

TEST_SUITE_BEGIN("quick");

TEST_CASE("every recorded counter follows from the events, and recording changes no count") {
  for (const Model& model : recorded_models()) {
    for (const Stepping stepping : all_steppings) {
      const std::size_t resolution =
          stepping == Stepping::dense || stepping == Stepping::sparse_first ? 3 : 1;
      CAPTURE(model.process);
      CAPTURE(stepping);
      const SamplerSettings settings = recording_all(model, resolution);
      const Tally tally = draw_samples(model, 1100, settings, stepping).tallies[0];
      check_against_events(model, settings, tally);
      const Tally plain =
          draw_samples(model, 1100, {.every = resolution, .resolution = resolution}, stepping)
              .tallies[0];
      CHECK(without_recorded(tally, plain) == plain);
      SamplerSettings cases_only = settings;
      cases_only.recorded.events = 3;
      CHECK(tally.counters.at("infectors") ==
            draw_samples(model, 1100, cases_only, stepping).tallies[0].counters.at("infectors"));
    }
  }
}

TEST_CASE("so it does with periods, importation, factors and measures") {
  Model model = with_process(random_model(3, {8, 8, 0.3}), Process::seirs, 1);
  for (Snapshot& snapshot : model.snapshots) snapshot.self_loops.clear();
  model.states = states_of(model);
  model.states[1].period = {.chances = {0.3, 0.7}};
  model.states[2].period = {.chances = {0.2, 0.3, 0.5}};
  model.states[3].period = {.leaving = {0.3}};
  model.activation.clear();
  model.waning.clear();
  for (const Stepping stepping : all_steppings) {
    const SamplerSettings settings = recording_all(model);
    check_against_events(model, settings, draw_samples(model, 300, settings, stepping).tallies[0]);
  }
  // A second infectious state, which the planes of compartments cannot tell from the first.
  model.process = Process::table;
  model.states.push_back(
      {.name = "A", .infectivity = 1, .period = {.chances = {0, 1}}, .next = {{3}}});
  model.states[1].next = {{2, 0.6}, {4, 0.4}};
  Model imported = with_random_measure(with_random_factors(model, 1), 1, 1);
  imported.importation.assign(8, 0.02);
  imported.initial = {std::vector(8, 0.0)};
  for (const auto& [own, stepping] :
       {std::pair(&model, Stepping::events), std::pair(&model, Stepping::dense),
        std::pair(&imported, Stepping::chosen)}) {
    const SamplerSettings settings = recording_all(*own, 2);
    check_against_events(*own, settings, draw_samples(*own, 600, settings, stepping).tallies[0]);
  }
}

TEST_CASE("given a final size, the trajectories are those that reach it, and no other is counted") {
  for (const Model& model : recorded_models()) {
    for (const Stepping stepping : all_steppings) {
      CAPTURE(model.process);
      CAPTURE(stepping);
      SamplerSettings settings = recording_all(model);
      const Tally all = draw_samples(model, 1100, settings, stepping).tallies[0];
      settings.given_final_size = 4;
      const Tally given = draw_samples(model, 1100, settings, stepping).tallies[0];
      Cells large;
      for (std::span<const std::uint64_t> left = cells_of(all, counters::trajectories);
           !left.empty(); left = left.subspan(7)) {
        if (left[2] >= 4) large.insert(large.end(), left.begin(), left.begin() + 7);
      }
      CHECK(given.trajectories < 1100);
      CHECK(cells_of(given, counters::trajectories) == large);
      check_against_events(model, settings, given);
      // The other recorders must see nothing of a lane that was dropped.
      PlainTally plain(model);
      const StateTable table = states_of(model);
      std::span<const std::uint64_t> events = cells_of(given, counters::events);
      while (!events.empty()) {
        Table states(model.steps + 1, model.nodes(), Compartment::susceptible);
        for (const std::uint64_t number = events[0]; !events.empty() && events[0] == number;
             events = events.subspan(5)) {
          for (std::size_t step = events[1]; step <= model.steps; ++step) {
            states(step, events[2]) = compartment_of(table, static_cast<State>(events[3]));
          }
        }
        plain.add(states);
      }
      CHECK(without_recorded(given, plain.tally()) == plain.tally());
    }
  }
}

TEST_CASE("the uncontrolled epidemic picks the trajectories for every policy") {
  const Model model = recorded_models()[1];
  SamplerSettings settings = recording_all(model);
  settings.control = Control{0.4, 3};
  settings.policies = {VaccinateNobody{}, VaccinateInfected{}};
  settings.given_final_size = 6;
  for (const Stepping stepping : forced_steppings) {
    const Samples samples = draw_samples(model, 1100, settings, stepping);
    const Tally& dosed = samples.tallies[1];
    CHECK(dosed.trajectories == samples.tallies[0].trajectories);
    check_against_events(model, settings, dosed);
    WideInt doses = 0;
    std::uint64_t smallest = no_cell;
    for (std::span<const std::uint64_t> left = cells_of(dosed, counters::trajectories);
         !left.empty(); left = left.subspan(9)) {
      doses += left[7];
      smallest = std::min(smallest, left[2]);
      REQUIRE(std::bit_cast<double>(left[8]) == static_cast<double>(3 * left[3] + left[7]));
    }
    CHECK(doses == samples.costs(1, 1).vaccinations);
    CHECK(smallest < 6);
  }
}

TEST_CASE("an infector is drawn in proportion to its hazard, among few links or many") {
  const std::vector<double> weights = {0.9, 0.5, 0.2, 0.7};
  const auto hazard = [](double weight) { return -std::log1p(-weight); };
  for (const std::size_t healthy : {1U, 30U}) {
    const Model model = star_of_cases(weights, healthy);
    for (const Stepping stepping : {Stepping::sparse, Stepping::dense, Stepping::events}) {
      const Counts counts = infectors_of_hub(model, {}, stepping, 4);
      CHECK(fit_p_value(counts, shares_of(weights, hazard)) > false_alarm);
      CHECK(fit_p_value(counts, shares_of(weights, [](double weight) { return weight; })) <
            false_alarm);
      const Counts certain =
          infectors_of_hub(star_of_cases({1, 0.99, 1}, healthy), {}, stepping, 3);
      CHECK(fit_p_value(certain, std::vector{0.5, 0.0, 0.5}) > false_alarm);
      if (stepping == Stepping::events) continue;
      const SamplerSettings dosed = {.control = Control{0.5, 1},
                                     .policies = {Schedule(1, model.nodes(), 1)}};
      const Counts halved = infectors_of_hub(model, dosed, stepping, 4);
      CHECK(fit_p_value(halved, shares_of(weights, [](double weight) {
                          return -std::log1p(-weight / 2);
                        })) > false_alarm);
      CHECK(fit_p_value(halved, shares_of(weights, hazard)) < false_alarm);
    }
  }
}

TEST_CASE(
    "who last infects a node has the literal sampler's law, with tables, factors and measures") {
  constexpr std::uint64_t trajectories = 4096;
  for (std::uint64_t seed = 1; seed <= 6; ++seed) {
    Model model = random_table_model(seed, 5);
    if (seed % 2 == 0) model = with_random_measure(model, seed % all_triggers, seed);
    // For each node: nobody, or one of the five.
    std::vector<Counts> literal(5, Counts(6));
    std::vector<Counts> fast = literal;
    SamplerSettings settings;
    settings.recorded.events = trajectories;
    const Tally tally = draw_samples(model, trajectories, settings).tallies[0];
    std::span<const std::uint64_t> events = cells_of(tally, counters::events);
    pcg64 random(seed);
    for (std::uint64_t number = 0; number < trajectories; ++number) {
      const Table<Node> infectors = literal_trajectory(model, {}, 1, random).infectors;
      std::vector<std::size_t> literal_last(5, 5);
      std::vector<std::size_t> fast_last = literal_last;
      for (std::size_t cell = 0; cell < infectors.values.size(); ++cell) {
        if (infectors.values[cell] != no_infector) literal_last[cell % 5] = infectors.values[cell];
      }
      for (; !events.empty() && events[0] == number; events = events.subspan(5)) {
        if (events[4] != no_cell) fast_last[events[2]] = events[4];
      }
      for (std::size_t node = 0; node < 5; ++node) {
        ++literal[node][literal_last[node]];
        ++fast[node][fast_last[node]];
      }
    }
    for (std::size_t node = 0; node < 5; ++node) {
      CAPTURE(seed);
      if (literal[node][5] > trajectories - 100) continue;
      CHECK(same_law_p_value(literal[node], fast[node]) > false_alarm);
    }
  }
}

TEST_CASE("the first few trajectories have the same rows however many are recorded or batched") {
  const Model model = with_process(random_network_model(300, 8, 0.1, 0.5, 30), Process::sir, 1);
  SamplerSettings few;
  few.recorded.events = 5;
  const Cells first = cells_of(draw_samples(model, 1500, few).tallies[0], counters::events);
  const Sampler sampler(model, recording_all(model));
  Samples whole = sampler.start();
  sampler.extend(whole, 200);
  Samples parts = sampler.start();
  for (const std::uint64_t end : {3U, 77U, 200U}) sampler.extend(parts, end);
  CHECK(parts == whole);
  const Cells& all = cells_of(whole.tallies[0], counters::events);
  CHECK(Cells(all.begin(), all.begin() + static_cast<std::ptrdiff_t>(first.size())) == first);
  CHECK(all[first.size()] == 5);
}

TEST_CASE("a batch is cut while its events would take much memory, and no longer") {
  const Model model = with_process(random_network_model(2000, 4, 0.1, 0, 10), Process::sir, 1);
  SamplerSettings settings;
  settings.recorded.events = 5000;
  sampling::BatchLimit limit(model, settings, true, 1);
  CHECK(limit.cut(0, 8192) == 50);
  CHECK(limit.cut(4990, 8192) == 8192);
  sampling::Batch quiet(model, settings, 0, 50);
  quiet.policies[0].counters["events"] = TrajectoryRows{5, Cells(500)};
  limit.add(quiet);
  CHECK(limit.cut(50, 8192) == 2048);
}

TEST_SUITE_END();
