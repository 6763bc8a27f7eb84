#include "render/path_tracer/path_tracer.hpp"

#include <glm/gtc/color_space.hpp>

#include "render/optics/optics.hpp"
#include "render/path_tracer/environment_sampler.hpp"
#include "render/path_tracer/photon_map.hpp"
#include "render/scene/wood_texture.hpp"

namespace decant {

/// All that one picture needs.
class RayTracer::Exposure {
public:
    Exposure(const RayTracer& tracer, const Frame& frame, int samples)
        : scene_(tracer.scene_),
          lighting_(tracer.lighting_),
          land_(tracer.land_),
          wood_(tracer.wood_),
          frame_(frame),
          fill_sampler_(lighting_.fill),
          samples_(samples),
          stage_(stage_box(scene_)),
          world_(scene_, frame),
          transport_(scene_, world_),
          photons_(transport_, lighting_, world_.shiny_box(), photon_count(), scene_.render.dispersion > 0),
          eye_is_submerged_(frame.liquid.far_side.empty() &&
                            world_.starts_in_liquid({frame.view.eye.origin, up_in(scene_)})) {
        for (const Body& body : scene_.bodies) colours_.push_back(convertSRGBToLinear(body.color));
    }

    [[nodiscard]] vec3 pixel(ivec2 place) const {
        Sums sums;
        for (int sample = 0; sample < samples_; ++sample) {
            Sampler sampler(place.y * frame_.view.size.x + place.x, sample);
            const vec3 eye = frame_.view.eye.origin;
            const vec3 direction =
                frame_.view.eye.axes * normalize(vec3(vec2(place) + sampler.in_square() - vec2(frame_.view.size) / 2.0F,
                                                      -frame_.view.focal_pixels));
            Branch branch;
            follow(
                {.ray = {eye, direction}, .in_liquid = eye_is_submerged_, .channel = sample % 3, .index = eye_index()},
                sampler, sums, &branch);
            branch.path.weight *= branch.total;
            if (branch.total > 0) follow(branch.path, sampler, sums, nullptr);
        }
        // Heitz, Hill and McGuire's ratio estimator: where nothing is in the way, the noise cancels.
        const vec3 bounced = sums.open_exact * (sums.bounced + 1e-9F) / (sums.open_sampled + 1e-9F);
        return (sums.direct + bounced) / static_cast<float>(samples_);
    }

private:
    struct Sums {
        vec3 direct{0};
        vec3 bounced{0};       ///< by the first matte surface, of light other than the key's
        vec3 open_sampled{0};  ///< the same samples, as if the scene were empty
        vec3 open_exact{0};    ///< and their exact mean
    };

    [[nodiscard]] int photon_count() const {
        const double paths = static_cast<double>(samples_) * frame_.view.size.x * frame_.view.size.y;
        return static_cast<int>(std::clamp(paths / 12, 3e4, 8e6));
    }

    [[nodiscard]] float eye_index() const { return eye_is_submerged_ ? scene_.liquid.refractive_index : 1; }

    [[nodiscard]] vec3 albedo_at(const Landing& landing) const {
        if (landing.body < 0) return cloud_albedo(scene_.liquid.absorption, scene_.liquid.scattering);
        if (scene_.bodies[landing.body].material == Material::land) return land_.albedo_at(landing.point);
        if (scene_.bodies[landing.body].material != Material::wood) return colours_[landing.body];
        return wood_.at(fract(wood_place(frame_.poses[landing.body].to_local(landing.point))));
    }

    /// Radiance is n² times as dense in a medium, so what is lit there is dimmer to an eye outside it. The albedo of a
    /// cloud already counts the light that its surface turns back.
    [[nodiscard]] vec3 key_light_at(const Landing& landing, const Path& path, Sampler& sampler) const {
        const vec3 toward = sampler.within(lighting_.toward_key, lighting_.key_cosine);
        const float cosine = dot(toward, landing.normal);
        vec3 light = photons_.light_at(landing);
        if (cosine > 0 && landing.body >= 0 && !world_.is_blocked({landing.point, toward}))
            light += lighting_.key_light * cosine;
        return landing.body < 0 ? light : light / squared(path.index);
    }

    [[nodiscard]] vec3 open_light(vec3 direction) const { return lighting_.fill.at(place_of_direction(direction)); }

    void follow(Path path, Sampler& sampler, Sums& sums, Branch* branch) const {
        const std::optional<Landing> landing = transport_.walk(path, sampler, branch);
        vec3 weight = path.weight * channel_weight(path, scene_.render.dispersion > 0);
        const vec2 heading = place_of_direction(path.ray.direction);
        if (!landing) {
            // A glint of the sun is white long before this, and any more would only make single samples flash.
            constexpr float brightest = 6;
            const Texture& map = path.interfaces == 0 ? lighting_.backdrop : lighting_.surroundings;
            sums.direct += min(weight * map.at(heading) * squared(eye_index()), brightest / scene_.render.exposure);
            return;
        }
        const Body* body = landing->body < 0 ? nullptr : &scene_.bodies[landing->body];
        if (body != nullptr && body->material == Material::unlit) {
            sums.direct += weight * albedo_at(*landing);
            return;
        }
        weight *= squared(eye_index());
        if (body != nullptr && body->shape.type == ShapeType::plane) {
            const float haze = haze_at(2 * distance(landing->point, stage_.centre()) / length(stage_.size()));
            sums.direct += weight * haze * lighting_.backdrop.at(heading);
            weight *= 1 - haze;
        }
        weight *= albedo_at(*landing);
        const auto [onward, share] = fill_sampler_.choose(landing->normal, sampler);
        sums.direct += weight * key_light_at(*landing, path, sampler);
        // An even glow on both sides weakens the ratio: a little always, and a lot behind glass, which bends the
        // samples.
        const vec3 glow = lighting_.ambient.at({0.5F, 0.5F}) * (path.interfaces > 0 ? 30.0F : 0.2F);
        sums.open_exact += weight * (lighting_.ambient.at(place_of_direction(landing->normal)) + glow);
        sums.open_sampled += weight * (open_light(onward) * share + glow);
        if (share > 0) sums.bounced += weight * share * bounced_light(path, *landing, onward, sampler);
    }

    [[nodiscard]] vec3 bounced_light(Path path, Landing from, vec3 direction, Sampler& sampler) const {
        constexpr int max_bounces = 4;
        vec3 light(0);
        path.weight = vec3(1);
        for (int bounce = 0; bounce < max_bounces; ++bounce) {
            path.ray = {from.point, direction};
            if (from.body < 0) leave_cloud(path, from);
            const std::optional<Landing> landing = transport_.walk(path, sampler);
            if (!landing) return light + path.weight * open_light(path.ray.direction);
            from = *landing;
            path.weight *= albedo_at(from);
            light += path.weight * key_light_at(from, path, sampler);
            const float survival = lesser(dot(path.weight, vec3(0.4F)), 1);  // Russian roulette
            if (sampler.next() >= survival) break;
            path.weight /= survival;
            direction = sampler.diffuse(from.normal);
        }
        return light;
    }

    /// Light leaves a cloud from just outside its skin, as if any glass there were not.
    void leave_cloud(Path& path, const Landing& landing) const {
        path.ray.origin += landing.normal * (0.5F * scene_.liquid.spacing);
        const Hit wall = world_.meet_bodies({path.ray.origin, landing.normal});
        if (wall.is_leaving) path.ray.origin += landing.normal * (1.01F * wall.distance);
        path.in_liquid = false;
        path.index = 1;
    }

    const Scene& scene_;
    const Lighting& lighting_;
    const Land& land_;
    const Texture& wood_;
    const Frame& frame_;
    FillSampler fill_sampler_;
    int samples_;
    Box stage_;
    EmbreeScene world_;
    Transport transport_;
    PhotonMap photons_;
    bool eye_is_submerged_;
    std::vector<vec3> colours_;
};

RayTracer::RayTracer(const Scene& scene) : scene_(scene), lighting_(scene), land_(scene), wood_(paint_wood()) {
    Body& whitewater = scene_.bodies.emplace_back();
    whitewater.shape.size = vec3(0);
    whitewater.position = scene_extent(scene).centre();
    whitewater.color = vec3(0.97F);
}

Image RayTracer::photograph(const Frame& frame, int samples, const std::function<void(double)>& report) const {
    const Exposure exposure(*this, frame, samples);
    const ivec2 size = frame.view.size;
    Image image{size, std::vector<glm::u8vec3>(static_cast<size_t>(size.x) * size.y)};
    const int band_rows = 4 * thread_count();
    for (int top = 0; top < size.y; top += band_rows) {
        if (report) report(static_cast<double>(top) / size.y);
        run_chunks(std::min(band_rows, size.y - top), [&](int row) {
            for (int x = 0; x < size.x; ++x) {
                const vec3 light = exposure.pixel({x, size.y - 1 - top - row}) * scene_.render.exposure;
                image.pixels[(top + row) * size.x + x] = convertLinearToSRGB(tone_map(light)) * 255.0F + 0.5F;
            }
        });
    }
    return image;
}

}  // namespace decant
