#include "jobs/team.hpp"

#include <algorithm>
#include <future>
#include <thread>

#include "results/bytes.hpp"

namespace transnn::program {
namespace {

template <typename Base>
struct Shared : Base, SharedFailure {
  using Base::Base;
};

struct RankState {
  bool done = false;
  bool interrupted = false;
  Failure failure{};
};

std::string pack_state(const RankState& state) {
  ByteWriter out;
  out.whole(state.done ? 1 : 0);
  out.whole(state.interrupted ? 1 : 0);
  out.whole(static_cast<std::uint64_t>(state.failure.kind));
  out.text(message_of(state.failure.refusal));
  return std::move(out.bytes);
}

RankState unpack_state(const std::string& bytes) {
  ByteReader in{bytes};
  return {in.whole() != 0,
          in.whole() != 0,
          {static_cast<Failure::Kind>(in.whole()), {.problem = std::string(in.text())}}};
}

RankState state_of_all(const Team& team, RankState state) {
  team.reduce([&] { return pack_state(state); },
              [&](const std::string& bytes) {
                const RankState later = unpack_state(bytes);
                state.done = state.done && later.done;
                state.interrupted = state.interrupted || later.interrupted;
                if (!state.failure.is_error() && later.failure.kind > state.failure.kind) {
                  state.failure = later.failure;
                }
              });
  return unpack_state(team.broadcast(pack_state(state)));
}

// Sleeps between looks, since a rank that waits inside MPI keeps a core busy.
Failure watch_ranks(const Team& team, const std::shared_future<Failure>& outcome) {
  using std::chrono::microseconds;
  for (microseconds pause(200);; pause = std::min(pause + pause / 4, microseconds(20'000))) {
    std::this_thread::sleep_for(pause);
    const bool done = outcome.wait_for(microseconds(0)) == std::future_status::ready;
    const RankState all = state_of_all(
        team, {done, team.state() == Team::State::interrupted, done ? outcome.get() : Failure{}});
    if (all.interrupted) team.stop(Team::State::interrupted);
    if (all.failure.kind != Failure::Kind::none) team.stop(Team::State::failed);
    if (all.done) return all.failure;
  }
}

}  // namespace

Team::Team(Ranks ranks, std::function<bool()> cancelled)
    : ranks_(std::move(ranks)), cancelled_(std::move(cancelled)) {}

Team Team::alone() const {
  Team own = *this;
  own.ranks_ = {};
  return own;
}

Team::State Team::state() const {
  if (cancelled_ && cancelled_()) stop(State::interrupted);
  return state_->load(std::memory_order_relaxed);
}

void Team::stop(State reason) const {
  State working = State::working;
  state_->compare_exchange_strong(working, reason);
}

Monitor Team::monitor() const {
  return {.cancelled = [own = alone()] { return own.state() != State::working; }};
}

std::string Team::broadcast(std::string bytes) const {
  for (int reach = 1; reach < ranks_.size; reach *= 2) {
    if (ranks_.rank < reach) {
      if (ranks_.rank + reach < ranks_.size) ranks_.send(ranks_.rank + reach, bytes);
    } else if (ranks_.rank < 2 * reach) {
      bytes = ranks_.receive(ranks_.rank - reach);
    }
  }
  return bytes;
}

void Team::reduce(const std::function<std::string()>& pack,
                  const std::function<void(const std::string&)>& absorb) const {
  for (int reach = 1; reach < ranks_.size; reach *= 2) {
    if ((ranks_.rank & reach) != 0) return ranks_.send(ranks_.rank - reach, pack());
    if (ranks_.rank + reach < ranks_.size) absorb(ranks_.receive(ranks_.rank + reach));
  }
}

void Team::together(const std::function<void()>& work) const {
  if (ranks_.size == 1) return work();
  std::promise<Failure> outcome;
  auto watcher =
      std::async(std::launch::async, watch_ranks, std::cref(*this), outcome.get_future().share());
  Failure own;
  try {
    work();
  } catch (...) {
    own = failure_of(std::current_exception());
    if (!first())
      own.refusal = {fmt::format("on rank {}", ranks_.rank), "", message_of(own.refusal)};
  }
  outcome.set_value(own);
  const Failure failure = watcher.get();
  if (failure.kind == Failure::Kind::cancelled) throw Shared<Cancelled>();
  if (failure.kind == Failure::Kind::bad_input) throw Shared<InputError>(failure.refusal);
  if (failure.kind == Failure::Kind::other)
    throw Shared<std::runtime_error>(failure.refusal.problem);
}

void Team::on_first(const std::function<void()>& work) const {
  together([&] {
    if (first()) work();
  });
}

Failure failure_of(const std::exception_ptr& exception) {
  using enum Failure::Kind;
  try {
    std::rethrow_exception(exception);
  } catch (const InputError& error) {
    return {bad_input, error.refusal()};
  } catch (const Cancelled&) {
    return {cancelled, {.problem = "interrupted"}};
  } catch (const std::bad_alloc&) {
    return {other, {.problem = "out of memory; use fewer steps, nodes or threads"}};
  } catch (const std::exception& error) {
    return {other, {.problem = error.what()}};
  }
}

}  // namespace transnn::program
