#pragma once

#include <string>

namespace decant {

/// A text file's bytes as UTF-8 with no byte-order mark. UTF-16 and UTF-32 are converted; anything else is kept. Throws
/// an InputError that begins with `source_name`.
std::string to_utf8(std::string bytes, const std::string& source_name);

}  // namespace decant
