#pragma once

#include "apps/window/sandbox.hpp"

namespace decant {

/// Prints what `--report` promises, as one line of JSON.
void report(const Sandbox& sandbox, bool takes_text);

}  // namespace decant
