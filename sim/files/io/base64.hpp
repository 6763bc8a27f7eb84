#pragma once

#include <string>
#include <string_view>

namespace decant {

/// Decodes up to the first letter that is not base64. It skips white space and continues after padding, since VTK
/// concatenates separately padded pieces.
std::string from_base64(std::string_view encoded);

std::string to_base64(std::string_view bytes);

}  // namespace decant
