#include "render/path_tracer/path_tracer.hpp"

#include <glm/gtc/color_space.hpp>

#include "render/optics/optics.hpp"
#include "render/path_tracer/environment_sampler.hpp"
#include "render/path_tracer/photon_map.hpp"
#include "render/scene/wood_texture.hpp"

namespace decant {

/// Estimates the radiance of one frame's pixels.
class PathTracer::Integrator {
public:
    Integrator(const PathTracer& tracer, const Frame& frame, int samples)
        : scene_(tracer.scene_),
          lighting_(tracer.lighting_),
          land_(tracer.land_),
          wood_(tracer.wood_),
          frame_(frame),
          environment_sampler_(lighting_.fill),
          samples_(samples),
          bounds_(render_bounds(scene_)),
          geometry_(scene_, frame),
          transport_(scene_, geometry_),
          photons_(transport_, lighting_, geometry_.specular_bounds(), photon_count(), scene_.render.dispersion > 0),
          eye_is_submerged_(frame.liquid.far_side.empty() &&
                            geometry_.starts_in_liquid({frame.view.eye.origin, up_in(scene_)})) {
        for (const Body& body : scene_.bodies) colours_.push_back(convertSRGBToLinear(body.color));
    }

    [[nodiscard]] vec3 pixel(ivec2 coords) const {
        Sums sums;
        for (int sample = 0; sample < samples_; ++sample) {
            Sampler sampler(coords.y * frame_.view.size.x + coords.x, sample);
            const vec3 eye = frame_.view.eye.origin;
            const vec3 direction = frame_.view.eye.axes *
                                   normalize(vec3(vec2(coords) + sampler.in_square() - vec2(frame_.view.size) / 2.0F,
                                                  -frame_.view.focal_pixels));
            Branch branch;
            trace_camera_path(
                {.ray = {eye, direction}, .in_liquid = eye_is_submerged_, .channel = sample % 3, .ior = eye_ior()},
                sampler, sums, &branch);
            branch.path.throughput *= branch.total;
            if (branch.total > 0) trace_camera_path(branch.path, sampler, sums, nullptr);
        }
        // It makes the ratio 1 in a pixel that gets no light.
        constexpr float min_radiance = 1e-9F;
        // Heitz, Hill and McGuire's ratio estimator: the noise cancels where nothing occludes the environment.
        const vec3 indirect =
            sums.unoccluded_exact * (sums.indirect + min_radiance) / (sums.unoccluded_sampled + min_radiance);
        return (sums.direct + indirect) / static_cast<float>(samples_);
    }

private:
    struct Sums {
        vec3 direct{0};
        vec3 indirect{0};            ///< at the first diffuse surface, of all light but the key
        vec3 unoccluded_sampled{0};  ///< the same samples without occlusion
        vec3 unoccluded_exact{0};    ///< their exact expectation
    };

    [[nodiscard]] int photon_count() const {
        const double paths = static_cast<double>(samples_) * frame_.view.size.x * frame_.view.size.y;
        return static_cast<int>(std::clamp(paths / 12, 3e4, 8e6));
    }

    [[nodiscard]] float eye_ior() const { return eye_is_submerged_ ? scene_.liquid.refractive_index : 1; }

    [[nodiscard]] vec3 albedo_at(const SurfaceInteraction& interaction) const {
        if (interaction.body < 0) return multiple_scattering_albedo(scene_.liquid.absorption, scene_.liquid.scattering);
        if (scene_.bodies[interaction.body].material == Material::land) return land_.albedo_at(interaction.point);
        if (scene_.bodies[interaction.body].material != Material::wood) return colours_[interaction.body];
        return wood_.at(fract(wood_uv(frame_.poses[interaction.body].to_local(interaction.point))));
    }

    /// Radiance scales with n² in a medium, so a submerged surface looks dimmer from outside. A scattering liquid's
    /// albedo already includes internal reflection.
    [[nodiscard]] vec3 key_radiance_at(const SurfaceInteraction& interaction, const Path& path,
                                       Sampler& sampler) const {
        const vec3 toward = sampler.uniform_cone(lighting_.toward_key, lighting_.key_cosine);
        const float cosine = dot(toward, interaction.normal);
        vec3 light = photons_.radiance_at(interaction);
        if (cosine > 0 && interaction.body >= 0 && !geometry_.is_occluded({interaction.point, toward}))
            light += lighting_.key_light * cosine;
        return interaction.body < 0 ? light : light / squared(path.ior);
    }

    [[nodiscard]] vec3 fill_radiance(vec3 direction) const { return lighting_.fill.at(octahedral_encode(direction)); }

    void trace_camera_path(Path path, Sampler& sampler, Sums& sums, Branch* branch) const {
        const std::optional<SurfaceInteraction> interaction = transport_.trace(path, sampler, branch);
        vec3 throughput = path.throughput * channel_weight(path, scene_.render.dispersion > 0);
        const vec2 direction_uv = octahedral_encode(path.ray.direction);
        if (!interaction) {
            // Clamps fireflies. A glint of the sun is already white far below this.
            constexpr float max_radiance = 6;
            const Texture& map = path.interfaces == 0 ? lighting_.backdrop : lighting_.surroundings;
            sums.direct +=
                min(throughput * map.at(direction_uv) * squared(eye_ior()), max_radiance / scene_.render.exposure);
            return;
        }
        const Body* body = interaction->body < 0 ? nullptr : &scene_.bodies[interaction->body];
        if (body != nullptr && body->material == Material::unlit) {
            sums.direct += throughput * albedo_at(*interaction);
            return;
        }
        throughput *= squared(eye_ior());
        if (body != nullptr && body->shape.type == ShapeType::plane) {
            const float fade = haze(interaction->point, bounds_.centre(), length(bounds_.size()) / 2);
            sums.direct += throughput * fade * lighting_.backdrop.at(direction_uv);
            throughput *= 1 - fade;
        }
        throughput *= albedo_at(*interaction);
        const auto [next_direction, sample_weight] = environment_sampler_.sample(interaction->normal, sampler);
        sums.direct += throughput * key_radiance_at(*interaction, path, sampler);
        // A constant added to both terms damps the ratio. It is large behind glass, where refraction decorrelates the
        // samples.
        const vec3 regulariser = lighting_.ambient.at({0.5F, 0.5F}) * (path.interfaces > 0 ? 30.0F : 0.2F);
        sums.unoccluded_exact +=
            throughput * (lighting_.ambient.at(octahedral_encode(interaction->normal)) + regulariser);
        sums.unoccluded_sampled += throughput * (fill_radiance(next_direction) * sample_weight + regulariser);
        if (sample_weight > 0)
            sums.indirect +=
                throughput * sample_weight * indirect_radiance(path, *interaction, next_direction, sampler);
    }

    [[nodiscard]] vec3 indirect_radiance(Path path, SurfaceInteraction from, vec3 direction, Sampler& sampler) const {
        constexpr int max_bounces = 4;
        vec3 light(0);
        path.throughput = vec3(1);
        for (int bounce = 0; bounce < max_bounces; ++bounce) {
            path.ray = {from.point, direction};
            if (from.body < 0) exit_scattering_liquid(path, from);
            const std::optional<SurfaceInteraction> interaction = transport_.trace(path, sampler);
            if (!interaction) return light + path.throughput * fill_radiance(path.ray.direction);
            from = *interaction;
            path.throughput *= albedo_at(from);
            light += path.throughput * key_radiance_at(from, path, sampler);
            const float survival = min(dot(path.throughput, vec3(0.4F)), 1);  // Russian roulette
            if (sampler.next() >= survival) break;
            path.throughput /= survival;
            direction = sampler.cosine_hemisphere(from.normal);
        }
        return light;
    }

    /// Restarts the path just outside a scattering liquid, and beyond any glass around it.
    void exit_scattering_liquid(Path& path, const SurfaceInteraction& interaction) const {
        path.ray.origin += interaction.normal * (0.5F * scene_.liquid.spacing);
        const Hit wall = geometry_.intersect_bodies({path.ray.origin, interaction.normal});
        constexpr float exit_margin = 1.01F;  // times the distance, so that rounding cannot leave the ray in the glass
        if (wall.is_back_face) path.ray.origin += interaction.normal * (exit_margin * wall.distance);
        path.in_liquid = false;
        path.ior = 1;
    }

    const Scene& scene_;
    const Lighting& lighting_;
    const TerrainMaps& land_;
    const Texture& wood_;
    const Frame& frame_;
    EnvironmentSampler environment_sampler_;
    int samples_;
    Box bounds_;
    EmbreeScene geometry_;
    SpecularTransport transport_;
    PhotonMap photons_;
    bool eye_is_submerged_;
    std::vector<vec3> colours_;
};

PathTracer::PathTracer(const Scene& scene) : scene_(scene), lighting_(scene), land_(scene), wood_(make_wood_texture()) {
    Body& whitewater = scene_.bodies.emplace_back();
    whitewater.shape.size = vec3(0);
    whitewater.position = scene_extent(scene).centre();
    whitewater.color = vec3(0.97F);
}

Image PathTracer::render(const Frame& frame, int samples, const std::function<void(double)>& report) const {
    const Integrator integrator(*this, frame, samples);
    const ivec2 size = frame.view.size;
    Image image{size, std::vector<glm::u8vec3>(static_cast<size_t>(size.x) * size.y)};
    const int band_rows = 4 * thread_count();
    for (int top = 0; top < size.y; top += band_rows) {
        if (report) report(static_cast<double>(top) / size.y);
        run_chunks(std::min(band_rows, size.y - top), [&](int row) {
            for (int x = 0; x < size.x; ++x) {
                const vec3 light = integrator.pixel({x, size.y - 1 - top - row});
                image.pixels[(top + row) * size.x + x] = to_display(light, scene_.render.exposure) * 255.0F + 0.5F;
            }
        });
    }
    return image;
}

}  // namespace decant
