#include "support/ranks.hpp"

#include <algorithm>
#include <future>
#include <thread>

#include "support/json.hpp"

namespace transnn::program {
namespace {

struct RankState {
  bool done = false;
  int stop = 0;
  Failure failure{};
};

std::string pack_state(const RankState& state) {
  return pack_json({state.done, state.stop, state.failure.status, state.failure.message});
}

RankState unpack_state(const std::string& bytes) {
  const Json parts = unpack_json(bytes);
  return {parts[0], parts[1], {parts[2], parts[3]}};
}

// An error outranks the interruptions that it causes on the other ranks.
int gravity(const Failure& failure) {
  if (failure.status == exit_done) return 0;
  return failure.status > exit_signal ? 1 : 2;
}

RankState state_of_all(const Ranks& ranks, RankState state) {
  reduce(
      ranks, [&] { return pack_state(state); },
      [&](const std::string& bytes) {
        const RankState later = unpack_state(bytes);
        state.done = state.done && later.done;
        state.stop = std::max(state.stop, later.stop);
        if (gravity(later.failure) > gravity(state.failure)) state.failure = later.failure;
      });
  return unpack_state(broadcast(ranks, pack_state(state)));
}

// Sleeps between looks, since a rank that waits inside MPI keeps a core busy.
Failure watch_ranks(const Ranks& ranks, const std::shared_future<Failure>& outcome) {
  using std::chrono::microseconds;
  for (microseconds pause(200);; pause = std::min(pause + pause / 4, microseconds(20'000))) {
    std::this_thread::sleep_for(pause);
    const bool done = outcome.wait_for(microseconds(0)) == std::future_status::ready;
    const RankState all =
        state_of_all(ranks, {done, stop_status(), done ? outcome.get() : Failure{}});
    if (all.stop != 0) request_stop(all.stop);
    if (all.failure.status != exit_done) request_stop(all.failure.status);
    if (all.done) return all.failure;
  }
}

}  // namespace

std::string broadcast(const Ranks& ranks, std::string bytes) {
  for (int reach = 1; reach < ranks.size; reach *= 2) {
    if (ranks.rank < reach) {
      if (ranks.rank + reach < ranks.size) ranks.send(ranks.rank + reach, bytes);
    } else if (ranks.rank < 2 * reach) {
      bytes = ranks.receive(ranks.rank - reach);
    }
  }
  return bytes;
}

void reduce(const Ranks& ranks, const std::function<std::string()>& pack,
            const std::function<void(const std::string&)>& absorb) {
  for (int reach = 1; reach < ranks.size; reach *= 2) {
    if ((ranks.rank & reach) != 0) return ranks.send(ranks.rank - reach, pack());
    if (ranks.rank + reach < ranks.size) absorb(ranks.receive(ranks.rank + reach));
  }
}

void together(const Ranks& ranks, const std::function<void()>& work) {
  if (ranks.size == 1) return work();
  std::promise<Failure> outcome;
  auto watcher =
      std::async(std::launch::async, watch_ranks, std::cref(ranks), outcome.get_future().share());
  Failure own;
  try {
    work();
  } catch (...) {
    own = failure_of(std::current_exception());
    if (!ranks.first() && own.status < exit_signal) {
      own.message = "on rank " + std::to_string(ranks.rank) + ": " + own.message;
    }
  }
  outcome.set_value(own);
  const Failure failure = watcher.get();
  if (failure.status != exit_done) throw SharedFailure{failure};
}

void on_first_rank(const Ranks& ranks, const std::function<void()>& work) {
  together(ranks, [&] {
    if (ranks.first()) work();
  });
}

}  // namespace transnn::program
