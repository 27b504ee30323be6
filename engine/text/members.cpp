#include "text/members.hpp"

#include <map>

#include "base/characters.hpp"
#include "base/messages.hpp"

namespace transnn::files {
namespace {

// A name that several have gets "#1", "#2" and so on.
void make_distinct(std::vector<std::string>& names) {
  std::map<std::string, std::size_t> uses;
  std::map<std::string, std::size_t> numbers;
  for (std::string& name : names) ++uses[name = terminal_safe(name)];
  for (std::string& name : names) {
    if (uses[name] == 1) continue;
    const std::string shared = name;
    while (uses.contains(name)) name = fmt::format("{}#{}", shared, ++numbers[shared]);
  }
}

// In "book.xlsx:May", what follows the colon names a member of the first.
bool begins_path(std::string_view name, std::string_view path) {
  return path.starts_with(name) && (path.size() == name.size() || path[name.size()] == ':');
}

[[noreturn]] void refuse_choice(const Members& members, std::span<const std::size_t> choices,
                                std::string problem, std::string_view name, const Wanted& wanted) {
  constexpr std::size_t most_offered = 12;
  std::vector<Remedy> remedies;
  if (wanted.use != Wanted::Use::links) {
    remedies.push_back(advice("save the table as a file of its own"));
    choices = {};
  }
  for (const std::size_t place : choices.first(std::min(choices.size(), most_offered))) {
    remedies.push_back({{{"network.member", toml_string(members.path(place))}}});
  }
  if (choices.empty()) problem += fmt::format("; it has {}", excerpts(members.names, 20));
  if (choices.size() > most_offered) remedies.push_back(advice("name another"));
  throw InputError(Refusal{.place = std::string(name),
                           .key = wanted.member.empty() ? "" : "network.member",
                           .problem = std::move(problem),
                           .remedies = std::move(remedies)});
}

}  // namespace

std::size_t choose_member(Members& members, std::string_view name, Wanted& wanted) {
  const std::string_view kind = members.kind;
  if (members.names.empty()) {
    refuse(name, 0, fmt::format("it holds no {} with anything in it", kind));
  }
  make_distinct(members.names);
  std::vector<std::size_t> found =
      wanted.member.empty() ? members.likely : std::vector<std::size_t>();
  std::size_t used = 0;
  // A file may be named without its folders. The longest name that fits is the one meant.
  for (const bool whole : {true, false}) {
    if (!found.empty() || wanted.member.empty()) break;
    for (std::size_t place = 0; place < members.names.size(); ++place) {
      std::string_view own = members.names[place];
      if (!whole) own = own.substr(own.rfind('/') + 1);
      if (own.size() < used || !begins_path(own, wanted.member)) continue;
      if (own.size() > used) found.clear();
      used = own.size();
      found.push_back(place);
    }
  }
  if (found.size() == 1) {
    wanted.member.remove_prefix(std::min(wanted.member.size(), used + 1));
    return found[0];
  }
  if (found.empty() && !wanted.member.empty()) {
    refuse_choice(members, members.likely,
                  fmt::format("it has no {} called {}", kind, excerpt(wanted.member)), name,
                  wanted);
  }
  refuse_choice(members, found,
                fmt::format("{} of its {}s may be the one to read",
                            found.empty() ? "none" : std::to_string(found.size()), kind),
                name, wanted);
}

}  // namespace transnn::files
