#pragma once

#include <string>

#include "transnn/spreaders_result.hpp"

// What the terminal and the report say of spreaders, as plain text without a full stop.
namespace transnn::program {

/// "cases" or "infected node-steps".
std::string size_unit(const SpreadersResult& result);

/// Which method ran, and why.
std::string method_clause(const SpreadersResult& result);

/// Which of the first ranks the intervals cannot tell apart. `noun` is "node" or "group".
std::string ranks_clause(const SpreaderTable& table, std::string_view noun);

/// "3", or "1 to 12".
std::string open_ranks_text(const SpreaderRow& row);

double mean_size(const SpreaderTable& table);

}  // namespace transnn::program
