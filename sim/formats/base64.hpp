#pragma once

#include <string>
#include <string_view>

namespace decant {

std::string to_base64(std::string_view bytes);

/// Skips white space, and reads on after padding, since VTK joins separately padded pieces. It stops at any other
/// letter, or once it has `max_bytes`.
std::string from_base64(std::string_view text, size_t max_bytes = std::string::npos);

}  // namespace decant
