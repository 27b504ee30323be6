#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace transnn {

/// The course of the disease. In every process each node reads the old state and makes at most one
/// move a step.
enum class Process { sis, sir, sirs, seir, seirs, table };

/// A node's state. SIS has the first two only.
enum class Compartment : std::uint8_t { susceptible, infected, immune, exposed };

struct ProcessRow {
  Process process;
  std::string_view name;
  std::string_view help;
  bool immunity;  ///< A node that recovers becomes immune, and an infected one ignores its links.
  bool latency;   ///< A new case is exposed, and transmits only after its activation.
  bool waning;    ///< An immune node may become susceptible again.
};

inline constexpr std::array<ProcessRow, 5> processes{{
    {Process::sis, "sis", "a node that recovers is susceptible again", false, false, false},
    {Process::sir, "sir", "a node that recovers is immune for good", true, false, false},
    {Process::sirs, "sirs", "as sir, but immunity wanes", true, false, true},
    {Process::seir, "seir", "as sir, but a new case does not transmit at first", true, true, false},
    {Process::seirs, "seirs", "as seir, but immunity wanes", true, true, true},
}};

/// A table of states of the user's. Its results have all that those of a named process can have.
inline constexpr ProcessRow table_process{Process::table, "table", "", true, true, true};

constexpr const ProcessRow& row_of(Process process) {
  if (process == Process::table) return table_process;
  return processes.at(static_cast<std::size_t>(process));
}

}  // namespace transnn
