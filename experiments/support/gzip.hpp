#pragma once

#include <string>
#include <string_view>

namespace transnn::program {

/// `bytes` as a gzip file. Such files may be joined end to end.
std::string gzipped(std::string_view bytes);

}  // namespace transnn::program
