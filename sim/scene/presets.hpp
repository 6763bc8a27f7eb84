#pragma once

#include <string_view>
#include <vector>

#include "sim/scene/scene.hpp"

namespace decant {

std::vector<std::string_view> preset_names();

/// The named liquid at room temperature.
Liquid liquid_preset(std::string_view name, float spacing);

}  // namespace decant
