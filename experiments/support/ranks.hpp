#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "support/process.hpp"

namespace transnn::program {

/// The processes that share a job. The default is a process alone; transnn-mpi fills in the rest,
/// so nothing else depends on MPI. Every rank must make the calls below in the same order.
struct Ranks {
  int rank = 0;
  int size = 1;
  std::function<void(int rank, std::string_view bytes)> send{};
  std::function<std::string(int rank)> receive{};
  std::function<void(int status)> abort{};

  bool first() const { return rank == 0; }
};

/// Every rank gets the first rank's bytes.
std::string broadcast(const Ranks& ranks, std::string bytes);

/// Folds all ranks' values into the first rank's, along a binomial tree. A rank absorbs the values
/// that follow its own, in order, and then packs what it has.
void reduce(const Ranks& ranks, const std::function<std::string()>& pack,
            const std::function<void(const std::string&)>& absorb);

/// Runs `work`, which must not communicate, and waits for all ranks. If it throws on any, the
/// others are asked to stop and all throw one `SharedFailure`. A process alone just runs it.
void together(const Ranks& ranks, const std::function<void()>& work);

/// The same where only the first rank has work.
void on_first_rank(const Ranks& ranks, const std::function<void()>& work);

}  // namespace transnn::program
