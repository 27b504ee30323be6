#pragma once

#include <string>
#include <vector>

#include "cli/process.hpp"
#include "transnn/job.hpp"

namespace transnn::program {

/// Does what the command line says, on every rank, and returns the exit status.
/// `abort` ends all ranks after a failure that only this one knows of.
int run_program(const std::vector<std::string>& words, const Ranks& ranks = {},
                const std::function<void(int status)>& abort = {});

}  // namespace transnn::program
