#pragma once

#include <string>
#include <vector>

#include "support/ranks.hpp"

namespace transnn::program {

/// Does what the command line says, on every rank, and returns the exit status.
int run_program(const std::vector<std::string>& words, const Ranks& ranks);

}  // namespace transnn::program
