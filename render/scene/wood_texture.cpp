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
    const float season = fract(46 * uv.y + 5 * value_noise(uv, {2, 9}) + 0.7F * value_noise(uv, {7, 30}));
    const float late_wood = smoothstep(0.35F, 0.9F, season) * (1 - smoothstep(0.88F, 1.0F, season));
    const float pores = smoothstep(0.55F, 0.95F, value_noise(uv, {60, 700}));
    const float darkness =
        0.3F * late_wood + 0.25F * pores * (0.4F + late_wood) + 0.3F * value_noise(uv, {3, 70}) + 0.25F * tone;
    return mix(vec3(0.33F, 0.195F, 0.105F), vec3(0.08F, 0.036F, 0.017F), darkness) * (0.3F + 0.7F * seam);
}

}  // namespace

Texture make_wood_texture() { return Texture::generate({384, 1024}, wood_at); }

}  // namespace decant
