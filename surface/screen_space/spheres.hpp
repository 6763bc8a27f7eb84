#pragma once
// The spheres that the depth map is drawn from. A particle of a stream gives three in a row, on the stream's axis.

#include "surface/splats.hpp"

namespace decant::DECANT_TARGET {

struct LiquidSphere {
    vec3 centre;
    float radius;  ///< 0 if it is unused
    float share;   ///< of a particle's volume
};

struct LiquidSpheres {
    const LiquidSphere* items;
    int count;
};

class SphereFitter {
public:
    /// The result stays valid until the next call.
    LiquidSpheres fit(const ParticleView& particles, const Solids& solids, float particle_radius) {
        const Splats splats = fitter_.fit(particles, solids, {});
        LiquidSphere* spheres = spheres_.discard_and_resize(3 * static_cast<size_t>(splats.count));
        launch(
            "fit spheres", splats.count, DECANT_KERNEL(int i) {
                // A sheet's splat is less elongated than this, and a stream's is about twice its radius across.
                constexpr float min_elongation = 1.3F;
                constexpr float stream_radius = 0.48F;
                constexpr float separation = 0.22F;
                const Splat splat = splats.at(i);
                const float is_stream = saturate(2 * (splat.radii.x / splat.radii.y - min_elongation));
                const float radius =
                    glm::mix(particle_radius, stream_radius * splat.radii.y, is_stream) * particles.spacing;
                const vec3 offset = splat.axes[0] * (separation * splat.radii.x * is_stream * particles.spacing);
                spheres[i] = {splat.centre, radius, 1 - is_stream * (2.0F / 3)};
                spheres[splats.count + i] = {splat.centre + offset, is_stream > 0 ? radius : 0, is_stream / 3};
                spheres[2 * splats.count + i] = {splat.centre - offset, is_stream > 0 ? radius : 0, is_stream / 3};
            });
        return {spheres, 3 * splats.count};
    }

private:
    SplatFitter fitter_;
    Buffer<LiquidSphere> spheres_;
};

}  // namespace decant::DECANT_TARGET
