// From the tables of given.tests and given.counts to the model's steps.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "base/messages.hpp"
#include "formats/node_files/observation_files.hpp"
#include "model/probability.hpp"
#include "model/timeline.hpp"
#include "plan/clock.hpp"
#include "plan/observations.hpp"
#include "text/dates.hpp"
#include "text/unpack.hpp"

namespace transnn::program {
namespace {

using files::ObservedRow;
using files::ObservedTable;

struct SightedTable : ObservedTable {
  /// Its file, or the key that holds its rows.
  std::string name{};

  std::string place(const ObservedRow& row) const { return fmt::format("{}:{}", name, row.line); }
};

SightedTable read_sighted(const Value& given, const std::string& key,
                          std::span<const std::string> labels, const LoadedNetwork& loaded,
                          Notices& notices) {
  if (given.is_null()) return {};
  const auto* file = given.as<std::string>();
  const std::string name = file != nullptr ? *file : key;
  std::string text;
  if (file != nullptr) {
    const files::Wanted wanted{.use = files::Wanted::Use::other};
    text = files::unpack_text(files::read_bytes(name, wanted), name, wanted).content;
  } else {
    for (const Value& row : *given.as<Value::List>()) {
      std::vector<std::string> cells;
      for (const Value& cell : *row.as<Value::List>()) {
        cells.push_back(cell.as<std::string>() ? csv_cell(*cell.as<std::string>())
                                               : toml_text(cell));
      }
      text += fmt::format("{}\n", fmt::join(cells, ","));
    }
  }
  const std::string& zone = loaded.network.timezone;
  const ReadOptions options{.timezone = zone.empty() ? loaded.reading.options.timezone : zone};
  return {files::read_observed(text, name, labels, options, notices), name};
}

// Turns the tables' times into the model's steps.
class StepFinder {
 public:
  StepFinder(const Experiment& experiment, const LoadedNetwork& loaded, const Model& model,
             Notices& notices)
      : network_(loaded.network),
        steps_(model.steps),
        step_(step_length(experiment, loaded)),
        unit_(unit_seconds(experiment, loaded)),
        offset_(key_in_steps<double>(experiment, "given.offset", step_).value_or(0)),
        notices_(notices) {
    if (!network_.temporal()) return;
    ModelSettings timing = timing_settings(experiment, loaded);
    timing.steps = model.steps;
    timeline_.emplace(network_, resolve_steps(network_, timing));
  }

  /// On a static network, the earliest date of all is the tables' step 0.
  void note_dates(const SightedTable& table) {
    if (table.clock != SightedTable::Clock::dates || timeline_) return;
    const ObservedRow& first = *std::ranges::min_element(table.rows, {}, &ObservedRow::time);
    if (first_date_ == nullptr || first.time < first_date_->time) first_date_ = &first;
  }

  /// The rows with their steps, ascending.
  std::vector<std::pair<std::size_t, const ObservedRow*>> sorted(const SightedTable& table) {
    const std::function<double(double)> step_of = converter(table);
    std::vector<std::pair<std::size_t, const ObservedRow*>> rows;
    for (const ObservedRow& row : table.rows) {
      const double step = step_of(row.time) + offset_;
      if (!(step >= 0 && step <= static_cast<double>(steps_) && step == std::floor(step))) {
        refuse_step(table, row, step);
      }
      rows.emplace_back(static_cast<std::size_t>(step), &row);
    }
    std::ranges::stable_sort(rows, {}, [](const auto& row) { return row.first; });
    return rows;
  }

 private:
  std::function<double(double)> converter(const SightedTable& table) {
    const auto say = [&](std::string_view text) {
      notices_.push_back(fmt::format("{}: {}", table.name, text));
    };
    const bool are_numbers = table.clock == SightedTable::Clock::numbers;
    const bool in_own_unit =
        are_numbers && (!table.unit || (table.unit == unit_ && network_.timezone.empty()));
    if (timeline_ && (in_own_unit || table.clock == SightedTable::Clock::dates ||
                      table.clock == SightedTable::Clock::times_of_day)) {
      require_shared_clock(table);
      if (are_numbers) say("its times are read as the network's; the header step would mean steps");
      return [this, unit = are_numbers ? 1 : unit_.value_or(1)](double time) {
        return timeline_->step_of(time / unit);
      };
    }
    if (table.clock == SightedTable::Clock::steps || (are_numbers && !table.unit))
      return std::identity{};
    if (!step_.seconds && !table.unit) {
      throw InputError(Refusal{.place = table.name,
                               .problem = "it has times, but the length of a step is not known",
                               .remedies = step_.to_know});
    }
    const double length = step_.seconds.value_or(table.unit.value_or(1));
    if (!step_.seconds) say(fmt::format("a step is taken to be {}", span_text(length)));
    const bool are_dates = table.clock == SightedTable::Clock::dates;
    if (are_dates) {
      say(fmt::format("{} is step {}, by given.offset", first_date_->time_text, offset_));
    }
    double origin = are_dates ? first_date_->time : 0;
    // Steps of whole days begin at midnight.
    if (are_dates && std::fmod(length, files::seconds_a_day) == 0) {
      origin -=
          files::scan_date(first_date_->time_text).value_or(files::WrittenDate{}).clock.value_or(0);
    }
    return [length, origin, unit = are_numbers ? table.unit.value_or(1) : 1](double time) {
      return std::floor((time * unit - origin) / length + 1e-9);
    };
  }

  void require_shared_clock(const SightedTable& table) const {
    if (offset_ != 0) {
      refuse_key("given.offset",
                 fmt::format("is set, but {} is on the network's clock", table.name),
                 {advice("remove it"), {{{"network.start"}}, "to when the first case began"}});
    }
    if (unit_ || table.clock == SightedTable::Clock::numbers) return;
    throw InputError(Refusal{.place = table.name,
                             .problem = "it has clock times, but the network's times have no unit",
                             .remedies = {{{{"network.time_unit"}}}, advice("write steps")}});
  }

  [[noreturn]] void refuse_step(const SightedTable& table, const ObservedRow& row,
                                double step) const {
    Refusal refusal{
        .place = table.place(row),
        .problem = fmt::format("{} is step {} of the model, ", files::excerpt(row.time_text), step),
        .remedies = {advice("correct the row")}};
    if (step != std::floor(step)) {
      refusal.problem += "which is no whole number";
    } else if (step < 0) {
      refusal.problem += "before the first case";
      refusal.remedies.push_back({{{timeline_ ? "network.start" : "given.offset"}}, "", "change"});
    } else {
      refusal.problem += fmt::format("after the last, which is {}", steps_);
      refusal.remedies.push_back({{{"model.steps"}}, "", "raise"});
    }
    throw InputError(std::move(refusal));
  }

  const Network& network_;
  std::size_t steps_;
  StepLength step_;
  std::optional<double> unit_;
  double offset_;
  Notices& notices_;
  std::optional<Timeline> timeline_;
  const ObservedRow* first_date_ = nullptr;
};

}  // namespace

Observations read_observed_rows(const Experiment& experiment, const LoadedNetwork& loaded,
                                const Model& model, Notices& notices) {
  const GivenKeys& keys = experiment.given;
  const SightedTable tests = read_sighted(keys.tests, "given.tests", model.labels, loaded, notices);
  const SightedTable counts = read_sighted(keys.counts, "given.counts", {}, loaded, notices);
  StepFinder finder(experiment, loaded, model, notices);
  finder.note_dates(tests);
  finder.note_dates(counts);
  Observations observations;
  for (const auto& [step, row] : finder.sorted(tests)) {
    observations.tests.push_back({step, row->node, row->value == 1, tests.place(*row)});
  }
  for (const auto& [step, row] : finder.sorted(counts)) {
    observations.counts.push_back({step, row->value, counts.place(*row)});
  }
  return observations;
}

}  // namespace transnn::program
