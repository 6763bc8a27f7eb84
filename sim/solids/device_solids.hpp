#pragma once

#include "sim/compute/buffer.hpp"
#include "sim/solids/solid_set.hpp"

namespace decant::DECANT_TARGET {

/// A copy of a SolidSet that kernels can read.
class DeviceSolids {
public:
    Solids upload(const SolidSet& solids) {
        return {items_.upload(solids.items), static_cast<int>(solids.items.size()), strokes_.upload(solids.strokes)};
    }

private:
    Buffer<Solid> items_;
    Buffer<WallStroke> strokes_;
};

}  // namespace decant::DECANT_TARGET
