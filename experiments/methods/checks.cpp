#include "methods/checks.hpp"

#include <fmt/format.h>

#include <cctype>

#include "methods/bounds.hpp"

namespace transnn::program {

CheckName split_check_name(std::string_view name) {
  const std::size_t dot = name.find('.');
  return {name.substr(0, dot), dot == name.npos ? "" : name.substr(dot + 1)};
}

CheckWords check_words(std::string_view check) {
  if (const BoundRow* bound = find_bound(check)) {
    std::string title = fmt::format("{} bound", bound->title);
    const char* subject = bound->subject == Subject::ever ? "ever infected" : "probability";
    std::string claim = fmt::format("{} ≤ {}", subject, title);
    title.front() = static_cast<char>(std::toupper(static_cast<unsigned char>(title.front())));
    return {title, claim};
  }
  if (check == exact_agreement) return {"Exact agreement", "samples agree with the exact law"};
  if (check == ever_agreement) return {"Ever infected", "ever infected agrees with the exact law"};
  if (check == user_bound) return {"Your bound", "probability ≤ your own bound"};
  if (check == cost_order) return {"Cost order", "V_0 ≤ J1 ≤ J2"};
  if (check == cost_floor) return {"Cost floor", "floor ≤ every policy's cost"};
  return {std::string(check), std::string(check)};
}

}  // namespace transnn::program
