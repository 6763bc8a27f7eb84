#include "render/path_tracer/integrator.hpp"

#include "render/path_tracer/subsurface_walk.hpp"
#include "render/scene/liquid_mesh.hpp"
#include "render/scene/studio.hpp"

namespace decant {
namespace {

int photon_count(ivec2 size, int samples) {
    constexpr double paths_per_photon = 12;
    return static_cast<int>(std::clamp(static_cast<double>(samples) * size.x * size.y / paths_per_photon, 3e4, 8e6));
}

}  // namespace

PathSums& PathSums::operator+=(const PathSums& other) {
    emitted += other.emitted;
    key += other.key;
    indirect += other.indirect;
    unoccluded_sampled += other.unoccluded_sampled;
    unoccluded_exact += other.unoccluded_exact;
    albedo += other.albedo;
    normal += other.normal;
    highlight += other.highlight;
    background += other.background;
    return *this;
}

vec3 PathSums::reflected() const {
    // It makes the ratio 1 in a pixel that gets no light.
    constexpr float min_radiance = 1e-9F;
    return key + unoccluded_exact * (indirect + min_radiance) / (unoccluded_sampled + min_radiance);
}

Integrator::Integrator(const Scene& scene, const SceneTextures& textures, const Frame& frame, int samples)
    : scene_(scene),
      textures_(textures),
      lighting_(textures.lighting),
      frame_(frame),
      environment_sampler_(lighting_.fill),
      bounds_(render_bounds(scene)),
      has_table_(has_table(scene)),
      table_(table_box(scene, frame)),
      geometry_(scene, frame),
      wetness_(scene, SolidSet(scene.bodies), frame),
      transport_(scene, frame, geometry_, wetness_),
      photons_(transport_, lighting_, geometry_.specular_bounds(), photon_count(frame.view.size, samples),
               scene.render.dispersion > 0),
      eye_is_submerged_(frame.liquid.far_side.empty() &&
                        geometry_.starts_in_liquid({frame.view.eye.origin, up_in(scene)}, mid_exposure)) {
    for (const Body& body : scene.bodies) {
        colours_.push_back(linear_colour(scene, body));
        local_boxes_.push_back(local_box(body.shape));
    }
}

/// A thin lens: rays from all of its disc meet in the plane of focus.
Ray Integrator::camera_ray(ivec2 pixel, Sampler& sampler) const {
    const View& view = frame_.view;
    const vec3 toward(vec2(pixel) + sampler.in_square() - vec2(view.size) / 2.0F, -view.focal_pixels);
    if (view.lens_radius_m == 0) return {view.eye.origin, view.eye.axes * normalize(toward)};
    const vec3 on_lens(sampler.in_disc() * view.lens_radius_m, 0);
    return {view.eye.to_world(on_lens),
            view.eye.axes * direction_or(toward * (view.focus_depth_m / view.focal_pixels) - on_lens, {0, 0, -1})};
}

PathSums Integrator::trace(ivec2 pixel, int sample) const {
    Sampler sampler(pixel.y * frame_.view.size.x + pixel.x, sample);
    Path path{
        .ray = camera_ray(pixel, sampler), .in_liquid = eye_is_submerged_, .channel = sample % 3, .ior = eye_ior()};
    if (eye_is_submerged_ && frame_.liquid.mixture) path.family = frame_.liquid.mixture->family_at(path.ray.origin);
    if (scene_.render.shutter > 0) path.time = sampler.next();
    PathSums sums;
    Branch branch;
    trace_camera_path(path, sampler, sums, &branch);
    branch.path.throughput *= branch.total;
    if (branch.total > 0) trace_camera_path(branch.path, sampler, sums, nullptr);
    return sums;
}

vec3 Integrator::albedo_at(const SurfaceInteraction& interaction, float time) const {
    const vec3 albedo = dry_albedo_at(interaction, time);
    return albedo * mix(vec3(1), wet_darkening(albedo, scene_.liquid.refractive_index), interaction.wetness);
}

vec3 Integrator::dry_albedo_at(const SurfaceInteraction& interaction, float time) const {
    if (interaction.albedo) return *interaction.albedo;
    const Body& body = scene_.bodies[interaction.body];
    if (body.material == Material::land) return textures_.land.albedo_at(interaction.point, interaction.normal);
    const vec3 colour = colours_[interaction.body];
    if (body.material != Material::wood && body.material != Material::tiles && body.material != Material::stone)
        return colour;
    const Pose pose = frame_.pose_after(interaction.body, (time - 0.5F) * scene_.render.shutter);
    const Box& box = local_boxes_[interaction.body];
    const vec3 local = pose.to_local(interaction.point) - box.centre();
    if (body.material == Material::wood) return textures_.wood.at(fract(wood_uv(local, box.size() / 2.0F)));
    if (body.material == Material::stone) return stone_albedo(colour, local, box.size() / 2.0F, 0);
    return tiles_albedo(colour, local, interaction.normal * frame_of(pose).axes, 0);
}

/// Radiance scales with n² in a medium, so a submerged surface looks dimmer from outside. A scattering liquid's
/// albedo already includes internal reflection.
vec3 Integrator::key_radiance_at(const SurfaceInteraction& interaction, const Path& path, Sampler& sampler) const {
    // Photons that reach a cloud deep in a mixture have come in elsewhere than the path did.
    if (interaction.cloud_normal != vec3(0)) {
        vec3 light = lighting_.key_light * wrapped_cosine(dot(interaction.cloud_normal, lighting_.toward_key));
        for (const Lamp& lamp : transport_.lamps())
            light += lamp_light_on_cloud(lamp, interaction.point, interaction.cloud_normal);
        return light;
    }
    const vec3 toward = sampler.uniform_cone(lighting_.toward_key, lighting_.key_cosine);
    const float cosine = dot(toward, interaction.normal);
    vec3 light = photons_.radiance_at(interaction);
    if (cosine > 0 && interaction.body >= 0 && !geometry_.is_occluded({interaction.point, toward}, path.time))
        light += lighting_.key_light * cosine;
    return interaction.body < 0 ? light : (light + lamp_light_at(interaction, path.time, sampler)) / squared(path.ior);
}

vec3 Integrator::lamp_light_at(const SurfaceInteraction& interaction, float time, Sampler& sampler) const {
    vec3 light(0);
    for (const Lamp& lamp : transport_.lamps()) {
        const vec3 way = sampler.on_lamp(lamp) - interaction.point;
        const vec3 toward = direction_or(way, -interaction.normal);
        const float cosine = dot(toward, interaction.normal);
        if (cosine > 0 && !geometry_.is_occluded({interaction.point, toward}, time, length(way)))
            light += lamp_light(lamp, toward, dot(way, way)) * cosine;
    }
    return light;
}

vec3 Integrator::fill_radiance(vec3 direction) const { return lighting_.fill.at(octahedral_encode(direction)); }

/// A glint is already white at the limit, so the rest of it would only roughen its outline, and is kept apart. Few
/// paths find one that lies deep in glass, and there the rest is dropped as a firefly.
void Integrator::add_emitted(const Path& path, vec3 radiance, PathSums& sums) const {
    constexpr int max_shallow_interfaces = 3;
    const bool is_deep = path.interfaces > max_shallow_interfaces;
    const vec3 clamped = min(radiance, (is_deep ? 1.5F : 6.0F) / scene_.render.exposure);
    sums.emitted += clamped;
    if (!is_deep) sums.highlight += radiance - clamped;
}

void Integrator::add_background(const Path& path, float part, vec3 radiance, PathSums& sums) const {
    if (scene_.render.transparent && path.interfaces == 0) {
        sums.background += part;
    } else {
        add_emitted(path, radiance * part, sums);
    }
}

void Integrator::trace_camera_path(Path path, Sampler& sampler, PathSums& sums, Branch* branch) const {
    path.lamp_radiance = vec3(0);
    const std::optional<SurfaceInteraction> interaction = transport_.trace(path, sampler, branch);
    add_emitted(path, path.lamp_radiance * channel_weight(path, scene_.render.dispersion > 0) * squared(eye_ior()),
                sums);
    vec3 throughput = path.throughput * channel_weight(path, scene_.render.dispersion > 0);
    const vec2 direction_uv = octahedral_encode(path.ray.direction);
    if (!interaction) {
        const Texture& map = path.interfaces == 0 ? lighting_.backdrop : lighting_.surroundings;
        add_background(path, 1, throughput * map.at(direction_uv) * squared(eye_ior()), sums);
        return;
    }
    const Body* body = interaction->body < 0 ? nullptr : &scene_.bodies[interaction->body];
    if (body != nullptr && body->material == Material::unlit) {
        sums.emitted += throughput * albedo_at(*interaction, path.time);
        return;
    }
    throughput *= squared(eye_ior());
    if (body != nullptr && body->shape.type == ShapeType::plane) {
        const float fade = plane_fade(interaction->point, bounds_.centre(), length(bounds_.size()) / 2, has_table_,
                                      table_.min, table_.max);
        add_background(path, fade, throughput * lighting_.backdrop.at(direction_uv), sums);
        if (fade == 1) return;
        throughput *= 1 - fade;
    }
    const vec3 albedo = albedo_at(*interaction, path.time);
    sums.albedo += throughput * albedo;
    sums.normal += interaction->normal * luminance(path.throughput);
    // Open water has no far side, and a cloud with a normal of its own is lit by that.
    if (body == nullptr && interaction->cloud_normal == vec3(0) && path.interfaces > 0 && !scene_.waves) {
        const SubsurfaceExit exit = walk_under_surface(transport_, scene_.liquid, path, *interaction, sampler);
        add_reflected(path, exit.interaction, throughput * exit.weight, sampler, sums);
    } else {
        add_reflected(path, *interaction, throughput * albedo, sampler, sums);
    }
}

void Integrator::add_reflected(const Path& path, const SurfaceInteraction& interaction, vec3 throughput,
                               Sampler& sampler, PathSums& sums) const {
    const auto [next_direction, sample_weight] = environment_sampler_.sample(interaction.normal, sampler);
    sums.key += throughput * key_radiance_at(interaction, path, sampler);
    // A constant added to both terms damps the ratio. It is large behind glass, where refraction decorrelates the
    // samples.
    const vec3 regulariser = lighting_.ambient.at({0.5F, 0.5F}) * (path.interfaces > 0 ? 30.0F : 0.2F);
    sums.unoccluded_exact += throughput * (lighting_.ambient.at(octahedral_encode(interaction.normal)) + regulariser);
    sums.unoccluded_sampled += throughput * (fill_radiance(next_direction) * sample_weight + regulariser);
    if (sample_weight > 0)
        sums.indirect += throughput * sample_weight * indirect_radiance(path, interaction, next_direction, sampler);
}

vec3 Integrator::indirect_radiance(Path path, SurfaceInteraction from, vec3 direction, Sampler& sampler) const {
    constexpr int max_bounces = 4;
    vec3 light(0);
    path.throughput = vec3(1);
    for (int bounce = 0; bounce < max_bounces; ++bounce) {
        path.ray = {from.point, direction};
        if (from.body < 0) exit_scattering_liquid(path, from);
        const std::optional<SurfaceInteraction> interaction = transport_.trace(path, sampler);
        if (!interaction) return light + path.throughput * fill_radiance(path.ray.direction);
        from = *interaction;
        path.throughput *= albedo_at(from, path.time);
        light += path.throughput * key_radiance_at(from, path, sampler);
        const float survival = min(dot(path.throughput, vec3(0.4F)), 1);  // Russian roulette
        if (sampler.next() >= survival) break;
        path.throughput /= survival;
        direction = sampler.cosine_hemisphere(from.normal);
    }
    return light;
}

/// Restarts the path just outside a scattering liquid, and beyond any glass around it.
void Integrator::exit_scattering_liquid(Path& path, const SurfaceInteraction& interaction) const {
    path.ray.origin += interaction.normal * (0.5F * scene_.liquid.spacing);
    const Hit wall = geometry_.intersect_bodies({path.ray.origin, interaction.normal}, path.time);
    constexpr float exit_margin = 1.01F;  // times the distance, so that rounding cannot leave the ray in the glass
    if (wall.is_back_face) path.ray.origin += interaction.normal * (exit_margin * wall.distance);
    path.in_liquid = false;
    path.ior = 1;
}

}  // namespace decant
