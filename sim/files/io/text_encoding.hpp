#pragma once

#include <string>

namespace decant {

/// Turns UTF-16 and UTF-32 into UTF-8, and removes any byte-order mark. Other bytes are kept as they are. Returns
/// false, and changes nothing, if they begin as wide text does but are not such text.
bool try_convert_to_utf8(std::string& bytes);

/// The same for a file that must be text. Throws an InputError that begins with `source_name`.
std::string to_utf8(std::string bytes, const std::string& source_name);

}  // namespace decant
