#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "results/form.hpp"
#include "support/files.hpp"

namespace transnn::program {

/// The first line of the sheet's file.
std::string csv_header(const Sheet& sheet);

/// Gives `write` the sheet's text, piece after piece. The bytes do not depend on the threads.
void format_csv(const Sheet& sheet, bool compressed,
                const std::function<void(std::string_view)>& write, const Monitor& monitor);

/// A name that ends in .gz is compressed. Throws `std::system_error`.
void write_csv(const fs::path& path, const Sheet& sheet, const Monitor& monitor);

/// Fills in the form from its file. Throws `InputError` for one that is missing or damaged, as
/// does the next.
void read_csv(const fs::path& path, const Form& form, const Monitor& monitor);

/// The nodes of a file with a row for each step and node.
std::vector<std::string> read_labels(const fs::path& path);

}  // namespace transnn::program
