#pragma once

#include "apps/window/sandbox.hpp"

namespace decant {

struct PanelState {
    bool takes_text;
    const std::vector<std::string>& offered_files;
    bool side_panel_fits;
};

/// Prints the state for `--report`, as one line of JSON.
void report(const Sandbox& sandbox, const PanelState& panels, bool is_refined);

}  // namespace decant
