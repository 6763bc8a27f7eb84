#pragma once

#include "render/path_tracer/specular_transport.hpp"

namespace decant {

struct SubsurfaceExit {
    SurfaceInteraction interaction;
    vec3 weight;  ///< in place of the albedo, which is its mean on deep, flat liquid
};

/// Follows light back through a cloudy liquid, from where the path went in to where that light did. Thin parts then
/// glow with what falls on their far side.
SubsurfaceExit walk_under_surface(const SpecularTransport& transport, const Liquid& liquid, Path path,
                                  const SurfaceInteraction& entry, Sampler& sampler);

}  // namespace decant
