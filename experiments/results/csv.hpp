#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "results/form.hpp"
#include "support/files.hpp"

namespace transnn::program {

/// Gives `write` the sheet's text, piece after piece. The bytes do not depend on the threads.
void format_csv(const Sheet& sheet, bool compressed,
                const std::function<void(std::string_view)>& write, const Monitor& monitor);

/// A name that ends in .gz is compressed. Returns the file's hash. Throws `std::system_error`.
std::uint64_t write_csv(const fs::path& path, const Sheet& sheet, const Monitor& monitor);

/// Fills in the form from the columns that its file has, and gives their names. `hash` is that of
/// what was written, if it is known. Throws `InputError` for a file that is missing, damaged or
/// changed, as does the next.
std::vector<std::string> read_csv(const fs::path& path, const Form& form,
                                  std::optional<std::uint64_t> hash, const Monitor& monitor);

/// The cells of the column node, in every row.
std::vector<std::string> read_nodes(const fs::path& path);
/// The same for a file of rows, up to a row after which `is_enough`.
void read_rows(const RowFile& file, const Form& form, const std::function<bool()>& is_enough = {});
/// Throws `InputError` if it is missing or changed.
void require_as_written(const RowFile& file);

/// The nodes of a file with a row for each step and node.
std::vector<std::string> read_labels(const fs::path& path);

}  // namespace transnn::program
