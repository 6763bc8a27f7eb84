#pragma once
// The command line's own declarations as other programs want them.

#include <string>

namespace CLI {
class App;
}

namespace decant {

std::string man_page(const CLI::App& program);
std::string bash_completion(const CLI::App& program);

}  // namespace decant
