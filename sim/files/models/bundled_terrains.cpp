// The land of the bundled scenes, as heights from 0 to 1 over a square from 0 to 1.

#include "sim/core/error.hpp"
#include "sim/core/noise.hpp"
#include "sim/files/models/model_files.hpp"

namespace decant {
namespace {

using glm::smoothstep;

/// A long beach toward +z, a hill behind it, and a sea floor that ends flat.
float island_at(vec2 uv) {
    const float outward = 2 * distance(uv, vec2(0.5F)) + 0.14F * fractal_noise(uv, 4, 3);
    const float shelf = 0.6F * (1 - smoothstep(0.12F, 0.88F, outward));
    const float hill = 1 - smoothstep(0.0F, 0.2F, distance(uv, {0.46F, 0.43F}));
    const float crag = 1 - smoothstep(0.01F, 0.06F, distance(uv, {0.72F, 0.5F}));
    return shelf + (0.33F * hill + 0.27F * crag) * (1 + 0.7F * fractal_noise(uv, 11, 4));
}

float basin_at(vec2 uv) {
    const float outward = 2 * distance(uv, {0.5F, 0.55F}) + 0.22F * fractal_noise(uv, 4, 2);
    const float bank = smoothstep(0.62F, 1.1F, outward);
    return 0.05F + 0.5F * smoothstep(0.15F, 0.72F, outward) + 0.3F * bank +
           (0.04F + 0.1F * bank) * fractal_noise(uv, 13, 4);
}

/// A stream bed that runs toward +x, over a ledge and through a pool.
float gorge_at(vec2 uv) {
    const float ledge = uv.x + 0.035F * fractal_noise(uv, 7, 3);
    const float floor = 0.2F - 0.11F * uv.x + 0.3F * (1 - smoothstep(0.44F, 0.465F, ledge));
    const float pool = 0.08F * (1 - smoothstep(0.0F, 0.2F, std::abs(uv.x - 0.56F)));
    const float aside =
        std::abs(uv.y - 0.5F - 0.07F * std::sin(9 * uv.x + 2)) - pool + 0.05F * fractal_noise(uv + 0.5F, 6, 3);
    const float bank = smoothstep(0.06F, 0.24F, aside);
    const float plateau = 0.88F - 0.55F * smoothstep(0.3F, 0.8F, uv.x) + 0.2F * (0.5F - uv.y);
    const float boulders = 0.04F * smoothstep(0.62F, 0.95F, value_noise(uv, {34, 17}));
    return glm::mix(floor - pool + boulders, plateau, bank) + (0.02F + 0.06F * bank) * fractal_noise(uv, 15, 4);
}

}  // namespace

float bundled_terrain_at(std::string_view name, vec2 uv) {
    if (name == "island") return island_at(uv);
    if (name == "basin") return basin_at(uv);
    if (name == "gorge") return gorge_at(uv);
    throw InputError("bundled:" + std::string(name) + ": the terrains that are built in are island, basin and gorge");
}

}  // namespace decant
