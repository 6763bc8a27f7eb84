#pragma once

#include "sim/waves/water_field.hpp"
#include "surface/builder.hpp"

namespace decant {

/// A closed mesh of the wet columns. An ocean's goes on to the horizon, in cells that grow with distance.
Surface wave_mesh(const WaterField& field);

}  // namespace decant
