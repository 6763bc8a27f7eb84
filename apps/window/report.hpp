#pragma once

#include "apps/window/sandbox.hpp"

namespace decant {

/// Prints the state for `--report`, as one line of JSON.
void report(const Sandbox& sandbox, bool takes_text, bool is_refined);

}  // namespace decant
