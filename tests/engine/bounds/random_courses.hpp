#pragma once

// Random tables of states on both sides of each condition of the bounds' proofs.

#include <array>

#include "engine/bounds/comparing.hpp"
#include "support/tables.hpp"

namespace transnn::testing {

/// S, two stages and R. By the seed a stage is latent, the course branches, immunity wanes or is
/// partial, and there are factors, importation and a measure that is fixed in advance.
inline Model random_course_model(std::uint64_t seed, std::size_t nodes) {
  pcg64 random(seed, 23);
  Model model = harsh_model(random(2) == 0 ? 3 * seed : seed, nodes, 5);
  for (Snapshot& snapshot : model.snapshots) snapshot.self_loops.clear();
  const auto period = [&]() -> Period {
    const double chance = 0.1 + 0.8 * uniform(random);
    const std::array<Period, 5> kinds = {{{.chances = {1}},
                                          {.chances = {chance, 0, 1 - chance}},
                                          {.chances = {chance / 2, chance / 2}},
                                          {.leaving = {chance}},
                                          {.leaving = model.self_loops}}};
    return kinds[random(kinds.size())];
  };
  const auto infectivity = [&] { return std::array{0.0, 0.4, 1.0, 1.7}[random(4)]; };
  enum : State { s, first, second, r };
  model.process = Process::table;
  model.has_link_factors = true;
  model.states = {
      {.name = "S", .caught = {{first}}, .susceptibility = random(3) == 0 ? 1.2 : 1},
      {.name = "A", .infectivity = infectivity(), .period = period(), .next = {{second}}},
      {.name = "I", .infectivity = infectivity(), .period = period(), .next = {{r}}},
      {.name = "R"}};
  StateTable& table = model.states;
  if (random(6) == 0) table[s].caught = {{first, 0.5}, {second, 0.5}};
  if (random(6) == 0) table[first].next = {{second, 0.6}, {r, 0.4}};
  if (random(8) == 0) table[second].next = {{first}};
  if (random(6) == 0) table[r] = {.name = "R", .period = period(), .next = {{s}}};
  if (random(8) == 0) table[r] = {.name = "R", .caught = {{second}}, .susceptibility = 1.5};
  if (random(12) == 0) table[r] = {.name = "R", .period = period(), .next = {{second}}};
  if (random(3) == 0) model.initial.state = second;
  if (random(4) == 0) model.initial.immune.assign(nodes, 0.2);
  if (random(2) == 0) return model;
  model = with_random_factors(model, seed);
  if (random(2) == 0) model.transmission_factor.clear();
  return random(2) == 0 ? model : with_random_measure(model, 4 * random(2), seed);
}

}  // namespace transnn::testing
