#include "render/path_tracer/photon_map.hpp"

#include <bit>
#include <numeric>

namespace decant {

PhotonMap::PhotonMap(const SpecularTransport& transport, const Lighting& lighting, const Box& target, int count,
                     bool disperses) {
    if (target.is_empty()) return;
    // Each photon starts far away, and passes through a square across its direction at the target.
    const float side = length(target.size());
    constexpr float light_distance_sides = 8;
    constexpr float photons_in_reach = 90;
    radius_m_ = side * std::sqrt(photons_in_reach / (pi * static_cast<float>(count)));
    const vec3 power = lighting.key_light * (squared(side) / static_cast<float>(count));
    constexpr int batch = 4096;
    std::vector<std::vector<Photon>> batches((count + batch - 1) / batch);
    run_chunks(static_cast<int>(batches.size()), [&](int chunk) {
        for (int number = chunk * batch; number < std::min(count, (chunk + 1) * batch); ++number) {
            Sampler sampler(number * 2654435769U, 0);
            const vec2 coords = (Sampler(0, number).in_square() - 0.5F) * side;
            const vec3 direction = -sampler.uniform_cone(lighting.toward_key, lighting.key_cosine);
            Path path{.ray = {target.centre() + axes_facing(direction) * vec3(coords, light_distance_sides * side),
                              direction},
                      .channel = number % 3,
                      .time = sampler.next()};
            const std::optional<SurfaceInteraction> interaction = transport.trace(path, sampler);
            if (interaction && path.interfaces > 0)
                batches[chunk].push_back({*interaction, power * path.throughput * channel_weight(path, disperses)});
        }
    });

    starts_.resize(std::bit_ceil(static_cast<size_t>(count) / 4) + 1);
    for (const auto& photons : batches) {
        for (const Photon& photon : photons) ++starts_[bucket_of(cell_of(photon.interaction.point))];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    photons_.resize(starts_.back());
    for (const auto& photons : batches) {
        for (const Photon& photon : photons) photons_[--starts_[bucket_of(cell_of(photon.interaction.point))]] = photon;
    }
}

ivec3 PhotonMap::cell_of(vec3 point) const { return floor(clamp(point / (2 * radius_m_), -1e9F, 1e9F)); }

size_t PhotonMap::bucket_of(ivec3 cell) const {
    const glm::uvec3 mixed = glm::uvec3(cell) * glm::uvec3(1, 19349663, 83492791);
    return (mixed.x + mixed.y + mixed.z) & (starts_.size() - 2);
}

vec3 PhotonMap::radiance_at(const SurfaceInteraction& interaction) const {
    if (photons_.empty()) return vec3(0);
    vec3 sum(0);
    const ivec3 first = cell_of(interaction.point - radius_m_);
    for (int corner = 0; corner < 8; ++corner) {
        const size_t bucket = bucket_of(first + cube_corner(corner));
        for (size_t k = starts_[bucket]; k < starts_[bucket + 1]; ++k) {
            const auto& [other, power] = photons_[k];
            const vec3 offset = (other.point - interaction.point) / radius_m_;
            // Epanechnikov's kernel, over the photons on this side of this surface.
            const float weight = 1 - dot(offset, offset);
            if (weight > 0 && other.body == interaction.body && dot(other.normal, interaction.normal) > 0.5F)
                sum += power * weight;
        }
    }
    return sum * (2 / (pi * squared(radius_m_)));
}

}  // namespace decant
