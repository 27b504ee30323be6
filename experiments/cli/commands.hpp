#pragma once

#include "cli/arguments.hpp"
#include "cli/console.hpp"
#include "jobs/team.hpp"

namespace transnn::program {

/// Does run, sweep, fit or merge on all ranks, and returns the exit status. `saved_in` is set once
/// a folder holds work that could be continued.
int do_job(const Arguments& arguments, const Team& team, Console& console,
           std::filesystem::path& saved_in);

/// Does spreaders, in one process.
void do_spreaders(const Arguments& arguments, Console& console);

/// Does any other command, which one process can do alone.
void do_tool(const Arguments& arguments, Console& console);

}  // namespace transnn::program
