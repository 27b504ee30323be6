// Adaptive importance sampling of a posterior whose likelihood is estimated without bias.
//
// It goes in rounds, each of which draws points from a proposal that was fitted to those before. A
// point weighs its likelihood over the mixture of all the proposals (Cornuet and others' AMIS).
// While a few weights outweigh the rest, the proposal is fitted to a power of them, which draws it
// to the posterior step by step. Where the estimates are too noisy there, it starts anew from that
// proposal, with more particles. All of it follows from the seed and the estimates so far.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "inference/particle_filter.hpp"
#include "inference/proposal.hpp"

namespace transnn::inference {

/// One estimate of the likelihood, with one trajectory that was drawn given the observations.
struct Trial {
  FilterRun run{};
  /// That trajectory's counts at the steps that were asked for, and its earliest cases.
  std::vector<std::uint32_t> counts{};
  std::vector<Node> first_cases{};
};

/// Throws `InputError` and `Cancelled`. The monitor is only polled. A `twin` with the same links
/// lends its plan of them.
Trial try_model(const Model& model, const Observations& observations,
                std::span<const std::size_t> steps, std::uint64_t key, std::uint32_t particles,
                const Monitor& monitor, const sampling::EventPlan* twin = nullptr);

class PosteriorSampler {
 public:
  static constexpr std::size_t round_size = 128;

  /// It chooses the number of particles between the two.
  PosteriorSampler(std::size_t dimensions, std::uint64_t seed, std::uint32_t least_particles,
                   std::uint32_t most_particles);

  // The round that is to be tried. Its points are numbered on from `tried`.
  std::span<const Point> round() const { return round_; }
  std::uint32_t particles() const { return particles_; }
  std::uint64_t key_of(std::size_t number) const { return sampling::subkey(key_, 1 + number); }
  std::size_t tried() const { return tried_; }

  /// Takes the runs of the round's points, and draws the next round.
  void add(std::span<const FilterRun> runs);

  /// The last so many points that were tried, with their weights.
  std::span<const WeightedPoint> points() const { return points_; }
  double effective() const { return effective_; }
  double log_evidence() const { return log_evidence_; }
  /// Whether it has so many effective draws, or has no hope of them.
  bool is_done(std::uint64_t draws) const;
  /// The number of the point whose filter came furthest.
  std::size_t furthest() const { return furthest_; }

 private:
  struct Draw {
    FilterRun run{};
    /// Under each of `proposals_`.
    std::vector<double> densities{};
  };

  struct UsedProposal {
    Proposal law;
    /// With those that fell outside the prior.
    double drawn = 0;
  };

  void draw_round();
  /// Sets the weights, and returns the logarithms of those by which the search is guided.
  std::vector<double> weigh();
  /// By how much the particles must grow.
  double wanted_growth(std::span<const WeightedPoint> guides, double power) const;

  std::size_t dimensions_;
  std::uint64_t key_;
  sampling::Draws draws_;
  std::uint32_t particles_;
  std::uint32_t most_particles_;
  std::vector<Point> round_;
  std::size_t tried_ = 0;

  // Since the number of particles last changed.
  std::vector<UsedProposal> proposals_;
  std::vector<Draw> pool_;
  std::vector<WeightedPoint> points_;
  std::size_t fitted_to_ = 0;
  double effective_ = 0;
  double log_evidence_ = impossible;
  bool is_stuck_ = false;

  // The most stops that any filter passed, its point, and its particles.
  std::uint32_t most_passed_ = 0;
  std::size_t furthest_ = 0;
  std::uint32_t furthest_particles_;
};

}  // namespace transnn::inference
