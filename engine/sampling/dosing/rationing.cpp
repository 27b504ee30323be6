#include "sampling/dosing/rationing.hpp"

#include <algorithm>
#include <limits>

#include "sampling/links.hpp"

namespace transnn::sampling {

void Rationing::apply(const Policy& policy, const Decision& decision, LaneCounts& doses) {
  const auto budget = static_cast<std::uint32_t>(control_.budget.value_or(0));
  BitRow over{};
  for (std::size_t lane = 0; lane < block_lanes; ++lane) {
    over.set(lane, doses[lane] > budget);
    doses[lane] = std::min(doses[lane], budget);
  }
  if (over.words == no_lanes.words) return;
  if (budget == 0) {
    std::ranges::fill(decision.doses, no_lanes);
    return;
  }
  list_claims(policy, decision, over);
  if (claims_.has_equal_links) {
    guess_below(kernel_.keep_best_classes(claims_, budget, guessed_cut_, over, decision, classes_));
    return;
  }
  for (std::size_t group = 0; group < dose_groups; ++group) {
    monitor_.poll();
    if (group_of(over, group) != 0) ration_group(decision, group, group_of(over, group));
  }
}

void Rationing::guess_below(std::uint32_t cut) {
  constexpr std::uint32_t margin = 1 << (21 - unranked_bits);  // About a fifth of a gain.
  guessed_cut_ = cut - std::min(cut, margin);
}

void Rationing::list_claims(const Policy& policy, const Decision& decision, const BitRow& over) {
  const Ranking ranking(policy, decision.step);
  claims_.claimants.clear();
  claims_.sources.clear();
  claims_.best_rank = 0;
  claims_.has_equal_links = true;
  claims_.reinfection = has_reinfection(decision.model);
  const auto list = [&](Node node, double self_loop, std::span<const Link> links) {
    std::uint32_t claimed = 0;
    for (std::size_t word = 0; word < row_words; ++word) {
      claimed |= decision.doses[node].words[word] & over.words[word];
    }
    if (claimed == 0) return;
    const double beta = control_.beta_of(node);
    const std::size_t first = claims_.sources.size();
    double risk = self_loop;
    const SourceEffect usual = effect_of(links.empty() ? 0 : links.front().weight, beta);
    for (const Link& link : links) {
      const bool is_usual = link.weight == links.front().weight;
      claims_.has_equal_links &= is_usual;
      claims_.sources.push_back({link.source, is_usual ? usual : effect_of(link.weight, beta)});
      risk += (1 - risk) * link.weight;
    }
    // A dose leaves at least beta times the risk. Each link can round a float twice, by 2^-24.
    const double rounding = 1 + 1e-6 * static_cast<double>(links.size() + 8);
    const auto most_averted = static_cast<float>((1 - beta) * risk * rounding + 1e-30);
    const DoseTerms terms = ranking.terms_of(node);
    claims_.claimants.push_back({node, rank_of(terms.price * most_averted - terms.cost), first,
                                 claims_.sources.size(), effect_of(self_loop, beta), terms});
    claims_.best_rank = std::max(claims_.best_rank, claims_.claimants.back().best_rank);
  };
  for_each_row(decision.model, decision.step, 0, decision.model.nodes(), list);
}

void Rationing::ration_group(const Decision& decision, std::size_t group, std::uint64_t over) {
  group_.infected.resize(decision.model.nodes());
  for (std::size_t node = 0; node < group_.infected.size(); ++node) {
    group_.infected[node] = group_of(decision.state.infected[node], group);
  }
  // Where a lane has too few claims above the guess, a second round takes all.
  std::uint32_t least_cut = guessed_cut_;
  do {
    guessed_cut_ = least_cut;
    group_.claimants.clear();
    group_.lanes.clear();
    for (const Claimant& claimant : claims_.claimants) {
      if (claimant.best_rank < guessed_cut_) continue;
      const std::uint64_t lanes = group_of(decision.doses[claimant.node], group) & over;
      if (lanes == 0) continue;
      group_.claimants.push_back(&claimant);
      group_.lanes.push_back(lanes);
    }
    const auto budget = static_cast<std::int32_t>(control_.budget.value_or(0));
    const GroupNumbers<std::int32_t> cuts =
        kernel_.keep_best(claims_, budget, guessed_cut_, group_);
    least_cut = std::numeric_limits<std::uint32_t>::max();
    for (std::size_t lane = 0; lane < dose_group_lanes; ++lane) {
      if ((over >> lane & 1) == 0) continue;
      least_cut = std::min(least_cut, static_cast<std::uint32_t>(cuts[lane]));
    }
  } while (least_cut < guessed_cut_);
  guess_below(least_cut);

  std::size_t row = 0;
  for (const Claimant& claimant : claims_.claimants) {
    const bool is_ranked = row < group_.claimants.size() && group_.claimants[row] == &claimant;
    BitRow& doses = decision.doses[claimant.node];
    set_group(doses, group,
              (group_of(doses, group) & ~over) | (is_ranked ? group_.lanes[row++] : 0));
  }
}

}  // namespace transnn::sampling
