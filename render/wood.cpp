#include "render/wood.hpp"

namespace decant {
namespace {

float hash(ivec2 cell) {
    const uint32_t mixed =
        (static_cast<uint32_t>(cell.x) * 1597334677U ^ static_cast<uint32_t>(cell.y) * 3812015801U) * 2654435769U;
    return static_cast<float>((mixed ^ mixed >> 15U) * 2246822519U >> 8U) * 0x1p-24F;
}

/// Value noise with `cells` across the tile.
float noise(vec2 place, ivec2 cells) {
    const ivec2 low = place * vec2(cells);
    const vec2 share = smoothstep(0.0F, 1.0F, place * vec2(cells) - vec2(low));
    const auto row = [&](int y) {
        return glm::mix(hash((low + ivec2(0, y)) % cells), hash((low + ivec2(1, y)) % cells), share.x);
    };
    return glm::mix(row(0), row(1), share.y);
}

vec3 wood_at(vec2 place) {
    using glm::fract;
    using glm::smoothstep;
    constexpr float planks = 5;
    const float tone = hash({place.y * planks, 7});
    const float seam = smoothstep(0.002F, 0.011F, 0.5F - std::abs(fract(place.y * planks) - 0.5F));
    place += 3 * tone;
    const float season = fract(46 * place.y + 5 * noise(place, {2, 9}) + 0.7F * noise(place, {7, 30}));
    const float late_wood = smoothstep(0.35F, 0.9F, season) * (1 - smoothstep(0.88F, 1.0F, season));
    const float pores = smoothstep(0.55F, 0.95F, noise(place, {60, 700}));
    const float darkness =
        0.3F * late_wood + 0.25F * pores * (0.4F + late_wood) + 0.3F * noise(place, {3, 70}) + 0.25F * tone;
    return mix(vec3(0.33F, 0.195F, 0.105F), vec3(0.08F, 0.036F, 0.017F), darkness) * (0.3F + 0.7F * seam);
}

}  // namespace

Texture paint_wood() { return Texture::painted({384, 1024}, wood_at); }

}  // namespace decant
