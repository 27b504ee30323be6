// What each measure covers, and how bad each trajectory is beside the same one in the scenarios
// before.
#include <algorithm>
#include <array>

#include "sampling/moment_sums.hpp"
#include "sampling/recorder.hpp"

namespace transnn::sampling {
namespace {

class CoverRecorder final : public Recorder {
 public:
  explicit CoverRecorder(const Model& model)
      : Recorder({}),
        calendar_(model.calendar),
        sums_(2 * model.measures.size(), moment_columns),
        totals_(sums_.rows) {
    for (std::size_t place = 0; place < calendar_.days.size(); ++place) {
      days_before_.push_back(days_before_.back() + (calendar_.has_contacts(place) ? 1 : 0));
    }
  }

  void record_history(const History& history) override {
    std::ranges::fill(totals_, 0);
    // The nodes of a group are covered together, so most spans repeat the one before.
    Cover last{};
    std::int64_t on_contact_days = 0;
    for (const Cover& cover : history.covers) {
      if (!calendar_.days.empty() && (cover.first != last.first || cover.end != last.end)) {
        last = cover;
        on_contact_days = contact_steps_before(cover.end) - contact_steps_before(cover.first);
      }
      totals_[2 * std::size_t{cover.measure}] +=
          std::int64_t{cover.nodes} * (cover.end - cover.first);
      totals_[2 * std::size_t{cover.measure} + 1] += cover.nodes * on_contact_days;
    }
    for (std::size_t row = 0; row < sums_.rows; ++row) {
      add_observation(sums_.row(row), totals_[row]);
    }
  }

  void write(std::uint64_t, Counters& out) override { put(out, cover_counter, std::move(sums_)); }

 private:
  std::int64_t contact_steps_before(std::size_t step) const {
    const std::size_t day = step / calendar_.day_steps;
    const std::size_t place = day % calendar_.days.size();
    const std::size_t days =
        day / calendar_.days.size() * days_before_.back() + days_before_[place];
    const std::size_t today = calendar_.has_contacts(place) ? step % calendar_.day_steps : 0;
    return static_cast<std::int64_t>(days * calendar_.day_steps + today);
  }

  const Calendar& calendar_;
  /// For each place in the calendar, and its end: the days with contacts before it.
  std::vector<std::size_t> days_before_ = {0};
  SumTable sums_;
  std::vector<std::int64_t> totals_;
};

// In the order of `Burden`.
using Burdens = std::array<std::int64_t, burden_kinds>;

Burdens burdens_of(const History& history) {
  return {history.final_size, static_cast<std::int64_t>(history.infections), history.peak};
}

class BurdenRecorder final : public Recorder {
 public:
  explicit BurdenRecorder(std::size_t scenarios)
      : Recorder({}), sums_(burden_kinds * scenarios, moment_columns) {}

  void record_history(const History& history) override {
    const Burdens own = burdens_of(history);
    std::size_t row = 0;
    for (const std::int64_t burden : own) add_observation(sums_.row(row++), burden);
    for (const History* other = history.previous; other != nullptr; other = other->previous) {
      const Burdens others = burdens_of(*other);
      for (std::size_t kind = 0; kind < burden_kinds; ++kind) {
        add_observation(sums_.row(row++), others[kind] - own[kind]);
      }
    }
  }

  void write(std::uint64_t, Counters& out) override { put(out, burden_counter, std::move(sums_)); }

 private:
  SumTable sums_;
};

}  // namespace

std::unique_ptr<Recorder> record_covers(const Model& model, const SamplerSettings&) {
  if (model.measures.empty()) return nullptr;
  return std::make_unique<CoverRecorder>(model);
}

std::unique_ptr<Recorder> record_burdens(const Model& model, const SamplerSettings& settings) {
  if (model.measures.empty() && settings.scenarios.empty()) return nullptr;
  return std::make_unique<BurdenRecorder>(settings.scenarios.size() + 1);
}

}  // namespace transnn::sampling
