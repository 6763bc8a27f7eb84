#pragma once

#include <functional>

#include "render/output/image.hpp"
#include "render/scene/frame.hpp"
#include "render/scene/lighting.hpp"
#include "render/scene/terrain_maps.hpp"

namespace decant {

/// A path tracer on Embree, for stills and as the raster renderer's reference. It needs no OpenGL.
class PathTracer {
public:
    explicit PathTracer(const Scene& scene);

    /// `report` is called with the fraction of the image that is done.
    [[nodiscard]] Image render(const Frame& frame, int samples, const std::function<void(double)>& report = {}) const;

private:
    class Integrator;

    Scene scene_;  ///< with one more body, which stands for all whitewater
    Lighting lighting_;
    TerrainMaps land_;
    Texture wood_;
};

}  // namespace decant
