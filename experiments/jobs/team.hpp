#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <string>

#include "transnn/error.hpp"
#include "transnn/job.hpp"

namespace transnn::program {

/// The ranks that share some work, and whether they should stop. Copies stop together. Every rank
/// must make the calls that communicate in the same order.
class Team {
 public:
  enum class State { working, interrupted, failed };

  Team(Ranks ranks, std::function<bool()> cancelled);

  const Ranks& ranks() const { return ranks_; }
  bool first() const { return ranks_.first(); }
  /// This rank, for work of its own.
  Team alone() const;

  State state() const;
  /// The first reason stays.
  void stop(State reason) const;
  /// Follows the state, and shows no progress.
  Monitor monitor() const;

  /// Every rank gets the first rank's bytes.
  std::string broadcast(std::string bytes) const;
  /// Folds all ranks' values into the first rank's, along a binomial tree. A rank absorbs the
  /// values that follow its own, in order, and then packs what it has.
  void reduce(const std::function<std::string()>& pack,
              const std::function<void(const std::string&)>& absorb) const;
  /// Runs `work`, which must not communicate, and waits for all ranks. If it throws on any, the
  /// others are stopped and all throw one `SharedFailure`. A process alone just runs it.
  void together(const std::function<void()>& work) const;
  /// The same where only the first rank has work.
  void on_first(const std::function<void()>& work) const;

 private:
  Ranks ranks_;
  std::function<bool()> cancelled_;
  std::shared_ptr<std::atomic<State>> state_ = std::make_shared<std::atomic<State>>();
};

/// What kind of exception something is.
struct Failure {
  /// An error outranks the interruptions that it causes.
  enum class Kind { none, cancelled, bad_input, other };
  Kind kind = Kind::none;
  Refusal refusal{};  ///< Of any other kind than bad input, it has only the problem.

  bool is_error() const { return kind > Kind::cancelled; }
};

Failure failure_of(const std::exception_ptr& exception);

}  // namespace transnn::program
