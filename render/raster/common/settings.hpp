#pragma once

#include "sim/scene/scene.hpp"

namespace decant {

struct Quality {
    int max_interfaces;      ///< that one ray passes between air, glass and liquid
    bool traces_reflection;  ///< whether a ray's strongest reflection is traced against the bodies
    bool shows_wetness;      ///< around the liquid
    int light_map_side;      ///< in texels
    int virtual_view_side;   ///< the most texels along a side of one
    int height_detail;       ///< multiplies the steps of a ray march
    int mixture_steps;       ///< the most in one straight run through several liquids

    static constexpr Quality fast() { return {8, false, false, 144, 384, 1, 12}; }
    static constexpr Quality fine() { return {16, true, true, 480, 1024, 3, 64}; }
};

/// How densely an image is sampled.
struct Sampling {
    float samples_per_axis = 1;  ///< 2 anti-aliases
    /// Whether to reuse the samples of the last few frames, which doubles the resolution of whatever is static.
    bool interlace = false;

    /// What is kept of earlier frames at full resolution. Height tracing keeps nothing while it moves.
    enum class History {
        none,
        moving,    ///< whatever has not changed
        at_rest,   ///< everything, and a strip of it is drawn again at fine quality until all is
        drifting,  ///< the same, but the strips start over
    } history = History::none;

    /// For a picture that is kept. It is anti-aliased unless it is a draft, or too large.
    static Sampling of_still(ivec2 size, bool is_draft) {
        constexpr int max_pixels_to_supersample = 3840 * 2160;
        return {!is_draft && size.x * size.y <= max_pixels_to_supersample ? 2.0F : 1.0F};
    }
};

inline bool traces_heights(const Scene& scene) { return scene.render.refraction == Refraction::height_trace; }

}  // namespace decant
