#pragma once

#include <exception>
#include <string>

// How the process starts, is stopped and fails.
namespace transnn::program {

inline constexpr int exit_done = 0;
inline constexpr int exit_failure = 1;
inline constexpr int exit_bad_input = 2;
inline constexpr int exit_violated = 3;
/// An interrupted process exits with this plus the signal's number.
inline constexpr int exit_signal = 128;

/// Turns closed pipes and file size limits into errors, and makes SIGINT, SIGTERM and SIGHUP exit.
void prepare_process();

/// From now on those signals only ask for a stop, since there is work to save.
void defer_signals();

/// The exit status with which a stop was asked for, or 0.
int stop_status();

}  // namespace transnn::program
