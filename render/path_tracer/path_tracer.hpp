#pragma once

#include <functional>

#include "render/output/image.hpp"
#include "render/scene/frame.hpp"
#include "render/scene/lighting.hpp"
#include "render/scene/terrain_maps.hpp"

namespace decant {

/// A path tracer on Embree: the reference for the raster renderer, and the maker of stills. It needs no OpenGL.
class RayTracer {
public:
    explicit RayTracer(const Scene& scene);

    /// `report` hears what share of the picture is done.
    [[nodiscard]] Image photograph(const Frame& frame, int samples,
                                   const std::function<void(double)>& report = {}) const;

private:
    class Exposure;

    Scene scene_;  ///< with one more body, which stands for all whitewater
    Lighting lighting_;
    Land land_;
    Texture wood_;
};

}  // namespace decant
