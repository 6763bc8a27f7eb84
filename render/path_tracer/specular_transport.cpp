#include "render/path_tracer/specular_transport.hpp"

#include <glm/gtc/color_space.hpp>

#include "render/optics/optics.hpp"

namespace decant {
namespace {

vec3 point_of(const Path& path, const Hit& hit) { return path.ray.origin + path.ray.direction * hit.distance; }

/// A smoothed normal may face away from a grazing ray.
vec3 facing_normal(const Path& path, const Hit& hit) {
    return normalize(hit.normal - path.ray.direction * greater(dot(hit.normal, path.ray.direction) + 0.02F, 0));
}

}  // namespace

Transport::Transport(const Scene& scene, const EmbreeScene& world)
    : scene_(scene),
      world_(world),
      scene_radius_m_(length(stage_box(scene).size()) / 2),
      skin_m_(2e-5F * scene_radius_m_ + 1e-6F * length(stage_box(scene).centre())) {
    for (const Body& body : scene.bodies) colours_.push_back(convertSRGBToLinear(body.color));
}

float Transport::index_of(const Path& path, float natural) const {
    return dispersed(natural, scene_.render.dispersion, path.channel);
}

/// The liquid's mesh lies within a fraction of a spacing of the walls that it wets, on either side. Those faces are no
/// interface, or there would be a film of air between liquid and glass.
Hit Transport::meet_free_surface(const Path& path, const Hit& body) const {
    constexpr int max_skipped = 4;
    if (path.glass_body >= 0) return {};
    Hit hit = world_.meet_liquid(path.ray, 0, body.distance);
    for (int skipped = 0; hit.distance < Hit::never && hit.is_leaving != path.in_liquid; ++skipped) {
        hit = skipped < max_skipped ? world_.meet_liquid(path.ray, hit.distance * 1.0001F + skin_m_, body.distance)
                                    : Hit{};
    }
    const float gap = (body.distance - hit.distance) * -dot(body.flat_normal, path.ray.direction);
    if (path.in_liquid && world_.has_rough_back() && body.body >= 0 && gap < 3 * scene_.liquid.spacing) return {};
    const bool lines_wall =
        body.body >= 0 && gap < 0.4F * scene_.liquid.spacing && dot(hit.flat_normal, body.flat_normal) > 0.5F;
    return lines_wall && (path.in_liquid || scene_.bodies[body.body].material == Material::glass) ? Hit{} : hit;
}

vec3 Transport::absorption_per_m(const Path& path) const {
    if (path.glass_body >= 0)
        return glass_absorption_per_m(scene_radius_m_) + tint_absorption_per_m(colours_[path.glass_body]);
    return path.in_liquid ? scene_.liquid.absorption : vec3(0);
}

void Transport::reflect_off(Path& path, const Hit& hit) const {
    const vec3 mirrored = reflect(path.ray.direction, facing_normal(path, hit));
    path.ray = {point_of(path, hit) + hit.flat_normal * skin_m_,
                dot(mirrored, hit.flat_normal) > 0 ? mirrored : reflect(path.ray.direction, hit.flat_normal)};
}

bool Transport::reflects(Path& path, const Hit& hit, float reflectance, Sampler& sampler, Branch* branch) const {
    const float chance = sampler.next();
    if (branch == nullptr || reflectance > 0.5F) {
        if (chance < reflectance) reflect_off(path, hit);
        return chance < reflectance;
    }
    branch->total += reflectance;
    if (chance * branch->total < reflectance) {
        branch->path = path;
        ++branch->path.interfaces;
        reflect_off(branch->path, hit);
    }
    path.weight *= 1 - reflectance;
    return false;
}

bool Transport::split(Path& path, const Hit& hit, float next_index, Sampler& sampler, Branch* branch) const {
    const vec3 normal = facing_normal(path, hit);
    const float ratio = path.index / next_index;
    const vec3 refracted = refract(path.ray.direction, normal, ratio);
    const float reflectance = dot(refracted, refracted) > 0 ? fresnel(-dot(normal, path.ray.direction), ratio) : 1;
    if (reflects(path, hit, reflectance, sampler, branch)) return false;
    path.ray = {point_of(path, hit) - hit.flat_normal * skin_m_, refracted};
    path.index = next_index;
    return true;
}

void Transport::meet_glass(Path& path, const Hit& hit, Sampler& sampler, Branch* branch) const {
    const vec3 beyond = point_of(path, hit) - hit.flat_normal * (0.3F * scene_.liquid.spacing);
    const bool is_wet = hit.is_leaving && world_.starts_in_liquid({beyond, -hit.flat_normal});
    const float next_index = hit.is_leaving ? (is_wet ? scene_.liquid.refractive_index : 1) : glass_index;
    if (!split(path, hit, index_of(path, next_index), sampler, branch)) return;
    path.glass_body = hit.is_leaving ? -1 : hit.body;
    path.in_liquid = is_wet;
}

std::optional<Landing> Transport::walk(Path& path, Sampler& sampler, Branch* branch) const {
    constexpr int max_interfaces = 32;
    const float scattering_per_m = dot(scene_.liquid.scattering, vec3(1)) / 3;
    vec3 entry_normal = path.ray.direction;
    for (int turn = 0; turn < max_interfaces; ++turn, ++path.interfaces) {
        const Hit body = world_.meet_bodies(path.ray);
        const Hit surface = meet_free_surface(path, body);
        const Hit& hit = surface.distance < body.distance ? surface : body;
        if (hit.distance == Hit::never) return std::nullopt;
        if (path.in_liquid && scattering_per_m > 0 && sampler.next() > std::exp(-scattering_per_m * hit.distance)) {
            return Landing{path.ray.origin, entry_normal, -1};
        }
        path.weight *= exp(-absorption_per_m(path) * hit.distance);
        entry_normal = hit.normal;

        const Material material = hit.body < 0 ? Material::glass : scene_.bodies[hit.body].material;
        const float cosine = -dot(facing_normal(path, hit), path.ray.direction);
        if (hit.body < 0) {
            const float next_index = index_of(path, path.in_liquid ? 1 : scene_.liquid.refractive_index);
            if (split(path, hit, next_index, sampler, branch)) path.in_liquid = !path.in_liquid;
        } else if (material == Material::glass) {
            meet_glass(path, hit, sampler, branch);
        } else if (material == Material::metal) {
            path.weight *= mix(colours_[hit.body], vec3(1), squared(squared(1 - cosine)) * (1 - cosine));  // Schlick
            reflect_off(path, hit);
        } else if (material != Material::glossy ||
                   !reflects(path, hit, fresnel(cosine, path.index / glass_index), sampler, branch)) {
            return Landing{point_of(path, hit) + hit.flat_normal * skin_m_, hit.normal, hit.body};
        }
    }
    path.weight = vec3(0);
    return std::nullopt;
}

}  // namespace decant
