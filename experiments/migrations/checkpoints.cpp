#include "migrations/checkpoints.hpp"

#include "migrations/experiments.hpp"
#include "results/fields.hpp"
#include "results/outcomes.hpp"

namespace transnn::program::migrations {
namespace {

constexpr std::uint64_t last_old_format = 2;

// Format 1 has a place for the MDP, and one for TransNN control.
Solutions solutions_of_format_1(ByteReader& in, bool refined) {
  Solutions solutions;
  if (in.whole() != 0) {
    Solution& mdp = entry_named(solutions, "mdp");
    decode(in, mdp.actions);
    mdp.values.resize(mdp.actions.columns);
    for (double& value : mdp.values) value = in.number();
    mdp.optimum = in.number();
    mdp.seconds = in.number();
  }
  if (in.whole() == 0) return solutions;
  Solution& transnn = entry_named(solutions, "transnn");
  decode(in, transnn.schedule);
  Search& search = transnn.search.emplace();
  search.refined = refined;
  search.cost_after = in.number();
  search.cost_before = in.number();
  const std::uint64_t outcome = in.whole();
  search.converged = outcome == 0;
  search.cycled = outcome == 1;
  search.iterations = in.whole();
  transnn.seconds = in.number();
  return solutions;
}

void decode_samples_of_format_1(ByteReader& in, Samples& samples) {
  samples.first = in.whole();
  samples.end = in.whole();
  samples.tallies.resize(in.count());
  for (Tally& tally : samples.tallies) {
    tally.trajectories = in.whole();
    decode(in, tally.infected);
    tally.totals.resize(tally.infected.rows);
    for (Frequencies& step : tally.totals) decode(in, step);
  }
  const std::size_t policies = in.count();
  if (policies > samples.tallies.size()) throw Damaged("it has costs of unknown policies");
  samples.costs = Table<CostSums>(policies, policies);
  for (CostSums& sums : samples.costs.values) decode(in, sums);
}

// Format 1 has a point's row by the names of its columns.
SweepRow row_of_format_1(const Value& stored) {
  SweepResult sweep;
  sweep.policies = from_value<std::vector<std::string>>(stored["policies"]);
  sweep.table.resize(1);
  for (const Field& field : form(sweep).fields) {
    const Value& cell = stored["row"][field.name];
    const bool is_word = cell.as<bool>() != nullptr || cell.as<std::string>() != nullptr;
    if (!field.set || cell.is_null()) continue;
    field.set(0, is_word ? static_cast<double>(cell == true || cell == "violated")
                         : from_value<double>(cell));
  }
  return sweep.table.front();
}

std::string outcome_of_format_1(const Value& stored) {
  PointOutcome outcome{row_of_format_1(stored), from_value<Findings>(stored["checks"])};
  FieldReader read{stored};
  read("confidence", outcome.confidence);
  read("sampling_seconds", outcome.sampling_seconds);
  read("node_steps", outcome.node_steps);
  std::vector<CheckOutcome> binding;
  for (const auto& [name, check] : outcome.checks) {
    if (stored["checks"][name]["binding"] != true) continue;
    binding.push_back({check.p_value, check.gaps && check.gaps->decided_by == "exact"});
  }
  outcome.p_value = judge_run(binding, outcome.confidence).p_value;
  return packed_outcome(std::move(outcome));
}

}  // namespace

Value upgraded_header(Value header, std::uint64_t format) {
  if (format > last_old_format) return header;
  Value::Entries values = expect<Value::Entries>(header["settings"]["values"]);
  std::erase_if(values, [](const Named<Value>& entry) { return is_retired(entry.name); });
  Value::Entries settings = expect<Value::Entries>(header["settings"]);
  entry_named(settings, "values") = std::move(values);
  Value::Entries counts = expect<Value::Entries>(header["counts"]);
  if (Value& draws = entry_named(counts, draws_entry); draws.is_null()) draws = 1;
  Value::Entries entries = expect<Value::Entries>(header);
  entry_named(entries, "settings") = std::move(settings);
  entry_named(entries, "counts") = std::move(counts);
  return entries;
}

bool decode_body(ByteReader& in, std::uint64_t format, Checkpoint& checkpoint) {
  if (format > last_old_format) return false;
  const auto version =
      from_value<std::uint32_t>(*find_named(checkpoint.header.fingerprint.counts, draws_entry));
  SavedRun& run = checkpoint.run;
  if (format == 1) {
    run.solutions = solutions_of_format_1(in, checkpoint.header.experiment.control.refine);
  } else {
    decode(in, run.solutions);
  }
  run.sampling_seconds = in.number();
  if (in.whole() != 0) {
    Samples& samples = run.samples.emplace();
    (format == 1 ? decode_samples_of_format_1 : decode_members)(in, samples);
    if (samples.first < samples.end) samples.draws = {{version, samples.first, samples.end}};
  }
  for (std::size_t left = in.count(); left > 0; --left) {
    SavedPoint& point = checkpoint.points[in.whole()];
    point = {in.word(), in.whole(), in.word(), std::string(in.text())};
    point.draws = {{version, 0, point.trajectories}};
    if (format == 1) point.outcome = outcome_of_format_1(unpack_value(point.outcome));
  }
  return true;
}

}  // namespace transnn::program::migrations
