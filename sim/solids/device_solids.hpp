#pragma once

#include "sim/compute/buffer.hpp"
#include "sim/solids/solid_set.hpp"

namespace decant::DECANT_TARGET {

/// A SolidSet in device memory.
class DeviceSolids {
public:
    Solids upload(const SolidSet& solids) {
        if constexpr (this_backend == Backend::cpu) return solids.on_host();
        if (shapes_of_ != solids.distances) {
            segments_.upload(solids.segments);
            distances_.upload(*solids.distances);
            shapes_of_ = solids.distances;
        }
        return {
            items_.upload(solids.items), static_cast<int>(solids.items.size()), {segments_.data(), distances_.data()}};
    }

private:
    Buffer<Solid> items_;
    Buffer<ProfileSegment> segments_;
    Buffer<float> distances_;
    std::shared_ptr<const std::vector<float>> shapes_of_;  ///< identifies the set whose shapes were uploaded
};

}  // namespace decant::DECANT_TARGET
