#pragma once
// Generates the man page and shell completion from the command line's declarations.

#include <string>

namespace CLI {
class App;
}

namespace decant {

std::string man_page(const CLI::App& program);
std::string bash_completion(const CLI::App& program);

}  // namespace decant
