#pragma once

#include "cli/arguments.hpp"

namespace transnn::program {

/// Does run, sweep or merge on all ranks, and returns the exit status.
int do_job(const Arguments& arguments, Job& job);

/// Does any other command, which one process can do alone.
void do_tool(const Arguments& arguments, Console& console);

}  // namespace transnn::program
