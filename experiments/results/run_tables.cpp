#include "results/run_tables.hpp"

#include <fmt/core.h>

#include "results/csv.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

// The report draws networks and trajectories only up to these sizes.
constexpr std::size_t max_drawn_nodes = 200;
constexpr std::size_t max_drawn_links = 20'000;
constexpr std::size_t max_example_nodes = 50;
constexpr std::size_t max_plain_policy_nodes = 12;

struct Writer {
  const Experiment& experiment;
  const Stages& stages;
  std::vector<std::string> labels{};  // As CSV cells.

  void table(const fs::path& path, std::string_view header, std::size_t row_count,
             const std::function<void(Rows&, std::size_t)>& add_row) const {
    write_csv(path, header, row_count, add_row, stages("writing " + path.filename().string()));
  }

  // A row for each node at steps 0, every, 2 every, ... and `last`.
  void cells(const fs::path& path, std::string_view columns, std::size_t last, std::size_t every,
             const std::function<void(Rows&, std::size_t, std::size_t)>& add_cell) const {
    const std::size_t nodes = labels.size();
    const std::size_t steps = last / every + (last % every == 0 ? 1 : 2);
    table(path, fmt::format("step,node,{}", columns), steps * nodes,
          [&](Rows& rows, std::size_t row) {
            const std::size_t step = std::min(row / nodes * every, last);
            add_cell(rows.whole(step).text(labels[row % nodes]), step, row % nodes);
          });
  }
};

std::optional<double> cell_of(const Table<double>& table, std::size_t step, std::size_t node) {
  return table.values.empty() ? std::nullopt : std::optional(table(step, node));
}

void write_process(const Writer& writer, const fs::path& folder, const Process& process) {
  const std::size_t last = writer.experiment.model.steps;
  const auto trajectories = static_cast<double>(process.tally.trajectories);
  writer.cells(
      folder / "nodes.csv", "infected,probability,lower,upper,transnn,linear,exact", last,
      writer.experiment.settings["output.every"],
      [&](Rows& rows, std::size_t step, std::size_t node) {
        const std::uint64_t count = process.tally.infected(step, node);
        const Interval interval = process.intervals(count);
        rows.whole(count).number(static_cast<double>(count) / trajectories);
        rows.number(interval.lower).number(interval.upper);
        rows.number(cell_of(process.transnn, step, node));
        rows.number(cell_of(process.linear, step, node));
        rows.number(process.exact ? cell_of(process.exact->probability, step, node) : std::nullopt);
      });
  writer.table(folder / "steps.csv",
               "step,prevalence,lower,upper,transnn,linear,extinct,q05,q50,q95", last + 1,
               [&](Rows& rows, std::size_t step) {
                 const StepSummary& at = process.steps[step];
                 rows.whole(step).number(at.prevalence);
                 rows.number(at.interval.lower).number(at.interval.upper);
                 rows.number(step_mean(process.transnn, step));
                 rows.number(step_mean(process.linear, step));
                 rows.number(at.extinct).number(at.q05).number(at.q50).number(at.q95);
               });
}

void write_links(const Writer& writer, const fs::path& folder) {
  const Model& model = writer.experiment.model;
  if (model.nodes() > max_drawn_nodes) return;
  std::vector<std::pair<std::size_t, Link>> links;
  for (const Layer& layer : model.layers) {
    for (const Link& link : layer.links) links.emplace_back(layer.step, link);
    if (links.size() > max_drawn_links) return;
  }
  writer.table(folder / "links.csv", "step,source,target,probability", links.size(),
               [&](Rows& rows, std::size_t row) {
                 const auto& [step, link] = links[row];
                 rows.whole(step).text(writer.labels[link.source]);
                 rows.text(writer.labels[link.target]).number(link.weight);
               });
}

void write_schedule(const Writer& writer, const fs::path& folder, const Schedule& schedule,
                    const Adjoint* adjoint) {
  writer.cells(folder / "schedule.csv",
               adjoint != nullptr ? "vaccinate,p,s,lambda,delta_h,on_boundary" : "vaccinate",
               schedule.rows - 1, 1, [&](Rows& rows, std::size_t step, std::size_t node) {
                 rows.whole(schedule(step, node));
                 if (adjoint == nullptr) return;
                 rows.number(adjoint->p(step, node)).number(adjoint->s(step, node));
                 rows.number(adjoint->lambda(step, node)).number(adjoint->delta_h(step, node));
                 rows.whole(adjoint->on_boundary(step, node));
               });
}

void write_mdp(const Writer& writer, const fs::path& folder, const MdpSolution& mdp) {
  std::string header = "state,value";
  for (std::size_t step = 0; step < mdp.actions.rows; ++step) {
    header += fmt::format(",step_{}", step);
  }
  const bool plain = writer.labels.size() <= max_plain_policy_nodes;
  writer.table(folder / (plain ? "policy.csv" : "policy.csv.gz"), header, mdp.values.size(),
               [&](Rows& rows, std::size_t state) {
                 rows.whole(state).number(mdp.values[state]);
                 for (std::size_t step = 0; step < mdp.actions.rows; ++step) {
                   rows.whole(mdp.actions(step, state));
                 }
               });
}

// `first` is the tally of one trajectory, so its counts are the states.
void write_example(const Writer& writer, const fs::path& folder, const Policy& policy,
                   const Tally& first) {
  const Model& model = writer.experiment.model;
  std::vector<std::vector<std::uint8_t>> actions;
  for (std::size_t step = 0; step < model.steps; ++step) {
    const std::span<const std::uint64_t> state = first.infected.row(step);
    actions.push_back(action_of(policy, model, step, {state.begin(), state.end()}));
  }
  actions.emplace_back(model.nodes());
  writer.cells(folder / "example.csv", "infected,vaccinate", model.steps, 1,
               [&](Rows& rows, std::size_t step, std::size_t node) {
                 rows.whole(first.infected(step, node)).whole(actions[step][node]);
               });
}

void write_policies(const Writer& writer, const fs::path& folder, const Solutions& solutions,
                    const SamplerSettings& sampled, const Analysis& analysis) {
  const Model& model = writer.experiment.model;
  const Comparison& comparison = writer.experiment.comparison.value();
  Samples first;
  if (model.nodes() <= max_example_nodes) {
    const Sampler sampler(model, sampled);
    first = sampler.start();
    sampler.extend(first, 1, stop_monitor());
  }
  for (std::size_t index = 0; index < analysis.processes.size(); ++index) {
    const Process& process = analysis.processes[index];
    if (!comparison.has(process.policy)) continue;
    const fs::path own = folder / process.policy;
    const Policy& policy = sampled.policies[index];
    write_process(writer, own, process);
    if (process.policy == "mdp") write_mdp(writer, own, solutions.mdp.value());
    if (const auto* schedule = std::get_if<Schedule>(&policy); process.policy == "transnn") {
      const Adjoint adjoint = transnn_adjoint(model, comparison.control, *schedule, stop_monitor());
      write_schedule(writer, own, *schedule, &adjoint);
    } else if (schedule != nullptr) {
      write_schedule(writer, own, *schedule, nullptr);
    }
    if (process.exact) {
      writer.cells(own / "vaccinations.csv", "probability", model.steps - 1, 1,
                   [&](Rows& rows, std::size_t step, std::size_t node) {
                     rows.number(process.exact->vaccinated(step, node));
                   });
    }
    if (!first.tallies.empty()) write_example(writer, own, policy, first.tallies[index]);
  }
}

}  // namespace

std::optional<double> number_or_none(const Json& value) {
  return value.is_null() ? std::nullopt : std::optional(value.get<double>());
}

void write_run_tables(const fs::path& folder, const Experiment& experiment,
                      const Solutions& solutions, const SamplerSettings& sampled,
                      const Analysis& analysis, const Json& summary, const Stages& stages) {
  Writer writer{experiment, stages};
  for (const std::string& label : experiment.model.labels) writer.labels.push_back(csv_cell(label));
  write_process(writer, folder, analysis.processes.front());
  write_links(writer, folder);
  if (!experiment.comparison) return;
  const Json& policies = summary["policies"];
  writer.table(
      folder / "policies.csv", "policy,cost,lower,upper,exact,transnn,infections,vaccinations",
      policies.size(), [&](Rows& rows, std::size_t row) {
        rows.text(policies[row]["policy"].get<std::string>());
        for (const char* column :
             {"cost", "lower", "upper", "exact", "transnn", "infections", "vaccinations"}) {
          rows.number(number_or_none(policies[row][column]));
        }
      });
  write_policies(writer, folder / "policies", solutions, sampled, analysis);
}

}  // namespace transnn::program
