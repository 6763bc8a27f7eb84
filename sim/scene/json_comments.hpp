#pragma once

#include <string>

namespace decant {

/// `text` with the comments of an `earlier` version of it. Each goes above the value that it stood beside or above, or
/// if that is gone, above the nearest one that held it. Both are UTF-8. Throws InputError if either is not JSON.
std::string with_comments_of(const std::string& earlier, const std::string& text);

}  // namespace decant
