#include "formats/tables/end_attributes.hpp"

#include "base/messages.hpp"
#include "formats/times/row_times.hpp"

namespace transnn::files {

EndAttributes::EndAttributes(const ListTable& table, NetworkBuilder& builder)
    : table_(table), builder_(builder) {
  const std::vector<Column>& columns = builder.reading().columns;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    const std::string& role = columns[column].role;
    if (!describes_end(role)) continue;
    const std::string name = role.substr(role.find('.') + 1);
    const auto place = std::ranges::find(names_, name) - names_.begin();
    if (place == std::ssize(names_)) names_.push_back(name);
    columns_.push_back({column, role.starts_with("source"), static_cast<std::size_t>(place)});
  }
}

void EndAttributes::read(const Rows& rows, std::string_view source, std::string_view target) {
  Descriptions& descriptions = builder_.descriptions();
  for (const EndColumn& column : columns_) {
    const std::string_view label = column.of_source ? source : target;
    const std::string_view value = trim(cell_of(table_, rows, column.column));
    if (label.empty() || is_no_value(value)) continue;
    const auto [entry, is_new] = rows_.try_emplace(builder_.node(label, rows.line()), rows_.size());
    if (is_new) seen_.resize(rows_.size() * names_.size());
    Seen& seen = seen_[entry->second * names_.size() + column.attribute];
    if (seen.value.empty()) {
      seen = {std::string(value), rows.line()};
      descriptions.set(descriptions.column(names_[column.attribute]), descriptions.nodes.size(),
                       value);
      descriptions.nodes.push_back(entry->first);
    } else if (seen.value != value) {
      return refuse_change(column, label, value, seen, rows.line());
    }
  }
}

// Where only the header gave the role, the links are still good, so just the attribute is faulty.
void EndAttributes::refuse_change(const EndColumn& column, std::string_view label,
                                  std::string_view value, const Seen& seen, std::size_t line) {
  const std::size_t attribute = column.attribute;
  const std::string& name = names_[attribute];
  const std::string problem = fmt::format(
      "the {} of the node {} is {} at {} but {} at {}", excerpt(name), excerpt(label),
      excerpt(value), builder_.location(line), excerpt(seen.value), builder_.location(seen.line));
  if (has_columns(builder_.options())) {
    builder_.refuse(0, problem, {advice("give each node one value"), advice("skip those columns")});
  }
  builder_.descriptions().set_fault(builder_.descriptions().column(name), problem);
  std::erase_if(columns_, [&](const EndColumn& own) {
    if (own.attribute == attribute) builder_.skip_column(own.column);
    return own.attribute == attribute;
  });
}

}  // namespace transnn::files
