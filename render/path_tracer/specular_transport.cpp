#include "render/path_tracer/specular_transport.hpp"

#include "render/optics/optics.hpp"
#include "render/path_tracer/mixture_march.hpp"
#include "render/scene/lighting.hpp"
#include "sim/scene/liquids.hpp"

namespace decant {
namespace {

// The ray epsilon, as fractions of the scene's radius and of its distance from the origin. It must exceed the rounding
// error of a hit point, which grows with both, and stay far below the thickness of a wall.
constexpr float ray_epsilon_per_radius = 2e-5F;
constexpr float ray_epsilon_per_offset = 1e-6F;
/// As a fraction of the distance. A search that skips a face resumes this much further on, so as not to hit it again.
constexpr float skip_epsilon = 1e-4F;

// The liquid's mesh follows a wall that it wets only approximately. These are in spacings.
/// A face this close to a wall, and nearly parallel to it, lies on that wall.
constexpr float wall_tolerance = 0.4F;
/// The same for the far side of a screen-space mesh, which is much less exact.
constexpr float far_side_wall_tolerance = 3;
/// A ray that leaves glass tests for liquid this far beyond it.
constexpr float wetness_probe_offset = 0.3F;

vec3 point_of(const Path& path, const Hit& hit) { return point_at(path.ray, hit.distance); }

vec3 facing_normal(const Path& path, const Hit& hit) {
    return face_ray(hit.normal, path.ray.direction, min_cosine_triangles);
}

}  // namespace

SpecularTransport::SpecularTransport(const Scene& scene, const Frame& frame, const EmbreeScene& geometry,
                                     const WetnessMap& wetness)
    : scene_(scene),
      frame_(frame),
      geometry_(geometry),
      wetness_(wetness),
      mixture_(frame.liquid.mixture.get()),
      lamps_(lamps_of(scene)),
      ray_epsilon_m_(ray_epsilon_per_radius * (length(render_bounds(scene).size()) / 2) +
                     ray_epsilon_per_offset * length(render_bounds(scene).centre())) {
    for (const Body& body : scene.bodies)
        surfaces_.push_back({appearance_of(body), is_clear(body) ? absorption_of(scene, body) : vec3(0), Coats(body)});
    for (int family = 0; family < family_count(scene); ++family)
        family_reflectances_.push_back(first_liquid_of(scene, family).reflectance);
}

float SpecularTransport::dispersed_ior_of(const Path& path, float base_ior) const {
    return dispersed_ior(base_ior, scene_.render.dispersion, path.channel);
}

/// The liquid's mesh lies within a fraction of a spacing of the walls that it wets, on either side. Those faces are
/// skipped, or there would be a film of air between liquid and glass.
Hit SpecularTransport::intersect_free_surface(const Path& path, const Hit& body) const {
    constexpr int max_skipped = 4;
    if (path.glass_body >= 0) return {};
    Hit hit = geometry_.intersect_liquid(path.ray, path.time, 0, body.distance);
    for (int skipped = 0; hit.distance < no_hit && hit.is_back_face != path.in_liquid; ++skipped) {
        hit = skipped < max_skipped
                  ? geometry_.intersect_liquid(path.ray, path.time, hit.distance * (1 + skip_epsilon) + ray_epsilon_m_,
                                               body.distance)
                  : Hit{};
    }
    const float gap = (body.distance - hit.distance) * -dot(body.geometric_normal, path.ray.direction);
    if (path.in_liquid && geometry_.has_approximate_back() && body.body >= 0 &&
        gap < far_side_wall_tolerance * scene_.liquid.spacing)
        return {};
    const bool lies_on_wall = body.body >= 0 && gap < wall_tolerance * scene_.liquid.spacing &&
                              dot(hit.geometric_normal, body.geometric_normal) > 0.5F;
    return lies_on_wall && (path.in_liquid || is_clear_body(body.body)) ? Hit{} : hit;
}

Hit SpecularTransport::next_hit(const Path& path) const {
    const Hit body = geometry_.intersect_bodies(path.ray, path.time);
    const Hit surface = intersect_free_surface(path, body);
    return surface.distance < body.distance ? surface : body;
}

vec3 SpecularTransport::absorption_per_m(const Path& path) const {
    if (path.glass_body >= 0) return surfaces_[path.glass_body].absorption_per_m;
    return path.in_liquid && mixture_ == nullptr ? scene_.liquid.absorption : vec3(0);
}

void SpecularTransport::reflect_path(Path& path, const Hit& hit) const {
    const vec3 mirrored = reflect(path.ray.direction, facing_normal(path, hit));
    path.ray = {point_of(path, hit) + hit.geometric_normal * ray_epsilon_m_,
                dot(mirrored, hit.geometric_normal) > 0 ? mirrored : reflect(path.ray.direction, hit.geometric_normal)};
}

bool SpecularTransport::sample_reflection(Path& path, const Hit& hit, float reflectance, Sampler& sampler,
                                          Branch* branch) const {
    const float u = sampler.next();
    if (branch == nullptr || reflectance > 0.5F) {
        if (u < reflectance) reflect_path(path, hit);
        return u < reflectance;
    }
    branch->total += reflectance;
    if (u * branch->total < reflectance) {
        branch->path = path;
        ++branch->path.interfaces;
        reflect_path(branch->path, hit);
    }
    path.throughput *= 1 - reflectance;
    return false;
}

bool SpecularTransport::scatter_at_dielectric(Path& path, const Hit& hit, float next_ior, Sampler& sampler,
                                              Branch* branch) const {
    const DielectricScattering scattering =
        scatter_dielectric(path.ray.direction, facing_normal(path, hit), path.ior / next_ior);
    if (sample_reflection(path, hit, scattering.reflectance, sampler, branch)) return false;
    path.ray = {point_of(path, hit) - hit.geometric_normal * ray_epsilon_m_, scattering.refracted};
    path.ior = next_ior;
    return true;
}

bool SpecularTransport::mirror_in_metal(Path& path, const Hit& hit, int family) const {
    const float reflectance = family_reflectances_[family];
    if (reflectance == 0) return false;
    path.throughput *= metal_reflectance(-dot(facing_normal(path, hit), path.ray.direction), vec3(reflectance));
    reflect_path(path, hit);
    return true;
}

float SpecularTransport::enter_liquid(Path& path, const Hit& hit) const {
    if (mixture_ == nullptr) return scene_.liquid.refractive_index;
    path.family = mixture_->family_at(point_of(path, hit));
    return mixture_->at(path.family, point_of(path, hit)).refractive_index;
}

void SpecularTransport::scatter_between_liquids(Path& path, float distance_m, Sampler& sampler, Branch* branch) const {
    const vec3 point = point_at(path.ray, distance_m);
    const vec3 normal =
        face_ray(interface_normal(*mixture_, path.family, point), path.ray.direction, min_cosine_triangles);
    const int family = mixture_->family_at(point, path.family);
    if (mirror_in_metal(path, {distance_m, normal, normal}, family)) return;
    const float next_ior = dispersed_ior_of(path, mixture_->at(family, point).refractive_index);
    if (scatter_at_dielectric(path, {distance_m, normal, normal}, next_ior, sampler, branch)) path.family = family;
}

SurfaceInteraction SpecularTransport::cloud_at(const Path& path, float distance_m, SurfaceInteraction entry) const {
    const vec3 point = point_at(path.ray, distance_m);
    const MixtureGrid::Node optics = mixture_->at(path.family, point);
    entry.albedo = multiple_scattering_albedo(optics.absorption_per_m, optics.scattering_per_m);
    entry.cloud_normal = cloud_normal_at(*mixture_, path.family, point, entry.normal);
    return entry;
}

vec3 SpecularTransport::place_in(int body, vec3 point, float time) const {
    const Box box = local_box(scene_.bodies[body].shape);
    const Pose pose = frame_.pose_after(body, (time - mid_exposure) * scene_.render.shutter);
    return (pose.to_local(point) - box.centre()) / max(box.size() / 2.0F, ray_epsilon_m_);
}

Finish SpecularTransport::finish_at(const Path& path, const Hit& hit) const {
    const auto& [appearance, absorption, coats] = surfaces_[hit.body];
    const Finish base{material_id(appearance.material), appearance.colour, appearance.roughness};
    if (coats.is_empty()) return base;
    const Pose pose = frame_.pose_after(hit.body, (path.time - mid_exposure) * scene_.render.shutter);
    return coats.over(base,
                      {vec3(pose.to_local(point_of(path, hit))) - local_box(scene_.bodies[hit.body].shape).centre(),
                       (hit.is_back_face ? -hit.normal : hit.normal) * frame_of(pose).axes, hit.triangle, hit.weights,
                       hit.is_back_face});
}

Hit SpecularTransport::on_facet(const Path& path, Hit hit, const Finish& finish, bool is_wet, Sampler& sampler) const {
    if (finish.material == material_ice) {
        const mat3 outward = frame_of(frame_.poses[hit.body]).axes * (hit.is_back_face ? -1.0F : 1.0F);
        hit.normal = outward * melted_normal(hit.normal * outward, place_in(hit.body, point_of(path, hit), path.time));
        if (is_wet) return hit;
    }
    if (finish.roughness > 0) hit.normal = facet_normal(hit.normal, finish.roughness, sampler.in_square());
    return hit;
}

bool SpecularTransport::scatters_in_ice(const Path& path, const Hit& hit, Sampler& sampler) const {
    if (path.glass_body < 0 || scene_.bodies[path.glass_body].material != Material::ice) return false;
    return sampler.next() < ice_opacity(place_in(path.glass_body, path.ray.origin, path.time),
                                        place_in(path.glass_body, point_of(path, hit), path.time));
}

void SpecularTransport::scatter_at_glass(Path& path, const Hit& hit, const Finish& finish, Sampler& sampler,
                                         Branch* branch) const {
    const vec3 beyond = point_of(path, hit) - hit.geometric_normal * (wetness_probe_offset * scene_.liquid.spacing);
    const bool is_wet = hit.is_back_face && geometry_.starts_in_liquid({beyond, -hit.geometric_normal}, path.time);
    const float next_ior =
        hit.is_back_face ? (is_wet ? enter_liquid(path, hit) : 1) : surfaces_[hit.body].appearance.refractive_index;
    if (is_wet && mirror_in_metal(path, hit, path.family)) return;
    const Hit facet = on_facet(path, hit, finish, is_wet || path.in_liquid, sampler);
    if (!scatter_at_dielectric(path, facet, dispersed_ior_of(path, next_ior), sampler, branch)) return;
    path.glass_body = hit.is_back_face ? -1 : hit.body;
    path.in_liquid = is_wet;
}

std::optional<SurfaceInteraction> SpecularTransport::meet_body(Path& path, const Hit& hit, Sampler& sampler,
                                                               Branch* branch) const {
    const Finish finish = finish_at(path, hit);
    if (finish.material == material_glass || finish.material == material_ice) {
        scatter_at_glass(path, hit, finish, sampler, branch);
        return std::nullopt;
    }
    const float cosine = -dot(facing_normal(path, hit), path.ray.direction);
    if (finish.material == material_metal) {
        path.throughput *= metal_reflectance(cosine, finish.colour);
        reflect_path(path, on_facet(path, hit, finish, false, sampler));
        return std::nullopt;
    }
    const vec3 point = point_of(path, hit) + hit.geometric_normal * ray_epsilon_m_;
    const float wetness = path.in_liquid || finish.material == material_unlit ? 0 : wetness_.at(point, hit.normal);
    const float gloss = finish.material == material_glossy
                            ? glossy_reflectance(cosine, path.ior)
                            : wetness * fresnel_dielectric(cosine, 1 / scene_.liquid.refractive_index);
    if (gloss > 0 && sample_reflection(path, on_facet(path, hit, finish, false, sampler), gloss, sampler, branch))
        return std::nullopt;
    const Appearance& bare = surfaces_[hit.body].appearance;
    const bool is_coated = finish.colour != bare.colour || finish.material != material_id(bare.material);
    return SurfaceInteraction{point, hit.normal, hit.body, wetness,
                              is_coated ? std::optional(finish.colour) : std::nullopt};
}

std::optional<SurfaceInteraction> SpecularTransport::trace(Path& path, Sampler& sampler, Branch* branch) const {
    constexpr int max_interfaces = 32;
    const float scattering_per_m = mean_scattering_per_m(scene_.liquid.scattering);
    // Scattered light leaves the liquid where the path came in.
    SurfaceInteraction entry{path.ray.origin, path.ray.direction, -1};
    for (int bounce = 0; bounce < max_interfaces; ++bounce, ++path.interfaces) {
        const Hit hit = next_hit(path);
        for (size_t k = 0; path.interfaces > 0 && k < lamps_.size(); ++k)
            path.lamp_radiance += path.throughput * lamp_along(lamps_[k], path.ray, hit.distance);
        if (hit.distance == no_hit) return std::nullopt;
        if (path.in_liquid && mixture_ != nullptr) {
            const MixtureEvent event =
                march_mixture(*mixture_, path.family, path.ray, hit.distance, -std::log(1 - sampler.next()));
            path.throughput *= event.transmittance;
            if (event.kind == MixtureEvent::Kind::scattering) return cloud_at(path, event.distance_m, entry);
            if (event.kind == MixtureEvent::Kind::interface) {
                scatter_between_liquids(path, event.distance_m, sampler, branch);
                continue;
            }
        } else if (path.in_liquid && scattering_per_m > 0 &&
                   sampler.next() > std::exp(-scattering_per_m * hit.distance)) {
            entry.point = path.ray.origin;
            entry.albedo = multiple_scattering_albedo(scene_.liquid.absorption, scene_.liquid.scattering);
            return entry;
        }
        if (scatters_in_ice(path, hit, sampler)) {
            entry.albedo = vec3(ice_albedo);
            entry.cloud_normal = up_in(scene_);
            return entry;
        }
        path.throughput *= transmittance(absorption_per_m(path), hit.distance);
        if (!path.in_liquid || mixture_ == nullptr) entry = {point_of(path, hit), hit.normal, -1};

        if (hit.body >= 0) {
            if (std::optional<SurfaceInteraction> end = meet_body(path, hit, sampler, branch)) return end;
            continue;
        }
        const float next_ior = dispersed_ior_of(path, path.in_liquid ? 1 : enter_liquid(path, hit));
        if (!path.in_liquid && mirror_in_metal(path, hit, path.family)) continue;
        if (scatter_at_dielectric(path, hit, next_ior, sampler, branch)) path.in_liquid = !path.in_liquid;
    }
    path.throughput = vec3(0);
    return std::nullopt;
}

}  // namespace decant
