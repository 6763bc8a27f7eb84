#include "render/scene/wood_texture.hpp"

#include "sim/core/noise.hpp"

namespace decant {
namespace {

vec3 wood_at(vec2 uv) {
    using glm::fract;
    using glm::smoothstep;
    constexpr float planks = 5;
    const float tone = random_at({uv.y * planks, 7});
    const float seam = smoothstep(0.002F, 0.011F, 0.5F - std::abs(fract(uv.y * planks) - 0.5F));
    uv += 3 * tone;
    const float season = fract(70 * uv.y + 7 * value_noise(uv, {2, 7}) + 1.2F * value_noise(uv, {5, 30}));
    const float late_wood = smoothstep(0.3F, 0.85F, season) * (1 - smoothstep(0.85F, 1.0F, season));
    const float pores = smoothstep(0.5F, 0.95F, value_noise(uv, {90, 700}));
    const float darkness = 0.22F * late_wood * (0.3F + value_noise(uv, {3, 11})) + 0.22F * pores * (0.4F + late_wood) +
                           0.25F * value_noise(uv, {3, 70}) + 0.3F * tone;
    return mix(vec3(0.3F, 0.225F, 0.165F), vec3(0.085F, 0.052F, 0.035F), darkness) * (0.6F + 0.4F * seam);
}

}  // namespace

Texture make_wood_texture() { return Texture::generate({384, 1024}, wood_at); }

}  // namespace decant
