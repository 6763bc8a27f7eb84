#include "render/path_tracer/subsurface_walk.hpp"

namespace decant {
namespace {

/// The part of the light that one scattering must keep, for a deep layer to have this albedo. It solves van de
/// Hulst's A = (1 - s)(1 - 0.139 s) / (1 + 1.17 s) for s, which is the root of the part that is lost.
vec3 single_scattering_albedo(vec3 albedo) {
    const vec3 half_sum = (1.139F + 1.17F * albedo) / (2 * 0.139F);
    const vec3 root = half_sum - sqrt(half_sum * half_sum - (1.0F - albedo) / 0.139F);
    return max(1.0F - root * root, 0.0F);
}

}  // namespace

SubsurfaceExit walk_under_surface(const SpecularTransport& transport, const Liquid& liquid, Path path,
                                  const SurfaceInteraction& entry, Sampler& sampler) {
    // Milk scatters a path thousands of times. The longer the walk has been, the more of those one step stands for.
    constexpr int max_steps = 32;
    constexpr float step_growth = 0.25F;
    const float free_path_m = 1 / mean_scattering_per_m(liquid.scattering);
    const vec3 kept = single_scattering_albedo(*entry.albedo);
    path.ray = {entry.point, sampler.cosine_hemisphere(-entry.normal)};
    float scatterings = 0;
    for (int step = 0; step < max_steps; ++step) {
        const float count = 1 + step_growth * scatterings;
        const Hit hit = transport.next_hit(path);
        // The path is known to scatter at least once.
        const float reach = step == 0 ? 1 - std::exp(-hit.distance / free_path_m) : 1;
        const float length_m = -std::log(1 - reach * sampler.next()) * free_path_m * std::sqrt(count);
        if (length_m < hit.distance) {
            path.ray = {point_at(path.ray, length_m), sampler.uniform_cone({0, 1, 0}, -1)};
            scatterings += count;
            continue;
        }
        const vec3 point = point_at(path.ray, hit.distance) + hit.geometric_normal * transport.ray_epsilon_m();
        if (hit.body < 0 || transport.is_clear_body(hit.body))
            return {{point, -hit.normal, -1, 0, entry.albedo}, pow(kept, vec3(scatterings))};
        path.ray = {point, sampler.cosine_hemisphere(hit.geometric_normal)};
    }
    return {entry, pow(kept, vec3(scatterings))};
}

}  // namespace decant
