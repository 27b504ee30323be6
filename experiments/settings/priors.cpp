#include "settings/priors.hpp"

#include <fmt/format.h>

#include <cmath>

#include "settings/grid.hpp"
#include "settings/settings.hpp"
#include "text/durations.hpp"

namespace transnn::program {
namespace {

void require_fittable(const Key& key, const Origin& origin) {
  const std::string_view table = key.table();
  const bool is_of_model = table == "model" || table == "initial" || table == "measures";
  if ((!is_of_model && table != "given") || key.name == "model.steps" ||
      key.name == "given.final_size" || !key.takes_range()) {
    origin.refuse("fit", key.name + " cannot be fitted",
                  {advice("fit a number of [model], [initial], [measures] or [given]"),
                   advice("sweep it, and compare the log-likelihoods")});
  }
}

Prior prior_of(const Key& key, const Value& range, const StepLength& step, const Origin& origin) {
  const auto refuse = [&](std::string_view remedy) {
    origin.refuse("fit",
                  fmt::format("the prior of {} is {}; {}", key.name, toml_text(range), remedy));
  };
  const auto* pair = range.as<Value::List>();
  const Value& low = pair != nullptr ? pair->front() : range["from"];
  const Value& high = pair != nullptr ? pair->back() : range["to"];
  const Quantity from = quantity_of(low).value_or(Quantity{not_computed});
  const Quantity to = quantity_of(high).value_or(Quantity{not_computed});
  if (!from.is_like(to) || !(from.number < to.number)) {
    refuse("it needs from and a larger to: both numbers, spans, or chances for the same time");
  }
  for (const Value* end : {&low, &high}) checked_value(key, *end, origin);
  // A period that is one number is a whole number of steps.
  Prior prior = {{key.name, from.per, from.number, to.number},
                 key.kind == Kind::whole || key.kind == Kind::span ||
                     (key.kind == Kind::real_span && !key.parts.empty())};
  FittedKey& fitted = prior.fitted;
  const bool is_span = from.is_text && from.per.empty();
  if (is_span && prior.is_whole) {
    fitted.from = static_cast<double>(whole_steps(*low.as<std::string>(), step, key.name));
    fitted.to = static_cast<double>(whole_steps(*high.as<std::string>(), step, key.name));
  } else if (is_span) {
    // The unit of the upper end, unless that has several.
    const std::string& text = *high.as<std::string>();
    const std::string unit = text.substr(text.find_first_not_of("0123456789. "));
    const std::optional<double> seconds = files::seconds_in_unit(unit);
    fitted = {key.name, seconds ? unit : "seconds", from.number / seconds.value_or(1),
              to.number / seconds.value_or(1)};
  } else if (prior.is_whole && std::fmod(from.number, 1) + std::fmod(to.number, 1) != 0) {
    refuse("its ends must be whole numbers");
  }
  if (range["scale"] == "log") fitted.scale = "log";
  if (fitted.scale == "log" && fitted.from <= 0) refuse("a log scale must stay above 0");
  return prior;
}

}  // namespace

double Prior::number_at(double quantile) const {
  const double end = fitted.to + (is_whole ? 1 : 0);
  const double number = fitted.scale == "log" ? fitted.from * std::pow(end / fitted.from, quantile)
                                              : std::lerp(fitted.from, end, quantile);
  return std::min(is_whole ? std::floor(number) : number, fitted.to);
}

Change Prior::change_at(double quantile) const {
  const double number = number_at(quantile);
  return {fitted.key, fitted.unit.empty() ? Value(number)
                                          : Value(fmt::format("{:.15f} {}", number, fitted.unit))};
}

Key fit_key(Key key) {
  Key prior{{}, std::string(any_name), "a key's prior", Kind::range};
  prior.parts = {{{}, "from", "its least value", Kind::time},
                 {{}, "to", "its largest", Kind::time},
                 {{.choices = {"linear", "log"}}, "scale", "on which it is uniform", Kind::choice}};
  key.parts = {std::move(prior)};
  return key;
}

std::vector<Prior> priors_of(const Experiment& experiment, const StepLength& step) {
  if (experiment.fit.empty() || experiment.fit.size() > max_fitted_keys) {
    origin_of(experiment, "fit")
        .refuse(
            "fit",
            fmt::format("[fit] has {} keys, and it needs 1 to {}", experiment.fit.size(),
                        max_fitted_keys),
            {experiment.fit.empty()
                 ? Remedy{{{"fit.model.transmission", "{ from = 0.01, to = 0.3 }"}}, "or the like"}
                 : advice("give the others one value each")});
  }
  std::vector<Prior> priors;
  for (const auto& [name, range] : experiment.fit) {
    const Origin origin = origin_of(experiment, "fit." + name);
    const Key key = find_key(name, origin);
    require_fittable(key, origin);
    priors.push_back(prior_of(key, range, step, origin));
  }
  return priors;
}

}  // namespace transnn::program
