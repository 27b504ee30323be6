#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "text/archive.hpp"
#include "text/members.hpp"

namespace transnn::files {

/// An .xlsx workbook (ECMA-376's SpreadsheetML). Its members throw `InputError`.
class Workbook {
 public:
  /// The file by which an archive is known for a workbook.
  static constexpr std::string_view index = "xl/workbook.xml";

  Workbook(const Archive& archive, std::string_view name, std::size_t limit);

  /// The likely ones are those that are neither hidden nor empty.
  Members sheets() const;

  /// A sheet with a line for each row. A date is written as 2024-01-31 09:30:00, and a formula as
  /// its stored result.
  std::string as_csv(std::size_t sheet) const;

 private:
  struct Sheet {
    std::string name;
    std::string part;
    bool hidden;
  };
  class Part;

  std::string read(std::string_view part) const;

  const Archive& archive_;
  std::string_view name_;
  std::size_t limit_;
  std::vector<std::string> files_;
  std::vector<Sheet> sheets_;
  std::string strings_part_;
  std::string styles_part_;
  bool from_1904_ = false;
};

}  // namespace transnn::files
