#pragma once

#include "apps/window/controls.hpp"

namespace decant {

/// Draws the gizmo, the plumb line, the scale, the legend, the notice and the help over the picture.
void draw_overlays(Sandbox& sandbox, const Controls& controls);

/// Whether the event is meant for a panel or a dialog, and not for the scene behind them.
bool is_for_panels(const Sandbox& sandbox, const Event& event);

}  // namespace decant
