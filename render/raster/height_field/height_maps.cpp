#include "render/raster/height_field/height_maps.hpp"

#include <fmt/format.h>

#include "render/raster/height_field/caustics.hpp"
#include "render/raster/height_field/water_maps.hpp"
#include "sim/core/noise.hpp"

namespace decant {
namespace {

/// Red is the threshold pattern of foam. Green and blue are the slopes of small ripples.
vec3 foam_pattern_at(vec2 uv) {
    const vec2 warped = uv + 1.0F + 0.03F * vec2(fractal_noise(uv, 9, 2), fractal_noise(uv + 0.5F, 9, 2));
    const auto net = [&](int cells) {
        const vec3 cell = cell_noise(warped, cells);
        return 1 - glm::smoothstep(0.0F, 0.55F, cell.y - cell.x);
    };
    const auto bumps = [&](float x, float z) { return fractal_noise(uv + vec2(x, z) / 256.0F, 14, 2); };
    const vec3 values(0.08F + 0.33F * net(9) + 0.27F * net(23) + 0.3F * (fractal_noise(uv, 5, 5) + 0.5F),
                      0.5F + 4 * (bumps(1, 0) - bumps(0, 0)), 0.5F + 4 * (bumps(0, 1) - bumps(0, 0)));
    return squared(clamp(values, 0.0F, 1.0F));  // upload_tile() takes the square root
}

/// The scale and offset that give a grid's texture coordinates.
std::string mapping_of(const ColumnGrid& grid) { return as_glsl({1.0F / grid.span(), -grid.corner / grid.span()}); }

float flow_period(const Scene& scene) { return 6 * std::sqrt(scene.liquid.spacing / -scene.gravity.y); }

}  // namespace

HeightMaps::HeightMaps(const GpuScene& gpu_scene, int caustic_detail)
    : gpu_scene_(gpu_scene),
      caustic_detail_(caustic_detail),
      caustics_(gpu_scene.scene().waves->ocean ? GL_REPEAT : GL_CLAMP_TO_EDGE,
                gpu_scene.scene().waves->ocean.has_value()),
      foam_pattern_(gl::upload_tile(Texture::generate(ivec2(256), foam_pattern_at))),
      sky_(gl::upload_environment_map(gpu_scene.lighting().fill)) {
    const Scene& scene = gpu_scene.scene();
    const TerrainMaps& land = gpu_scene.land();
    const ColumnGrid columns = columns_of(scene);
    const Ocean ocean = scene.waves->ocean.value_or(Ocean());
    const auto define = [&](std::string_view name, const auto& value) {
        defines_ += fmt::format("#define {} {}\n", name, value);
    };
    const auto define_float = [&](std::string_view name, float value) { define(name, fmt::format("({:e})", value)); };
    define("HAS_SEA", scene.waves->ocean ? 1 : 0);
    define("HAS_GROUND", land.exists() ? 1 : 0);
    define("HAS_FLOW", scene.waves->flow != Flow::none ? 1 : 0);
    define("HAS_CURRENT", scene.waves->flow == Flow::river ? 1 : 0);
    define("HAS_FOAM", scene.liquid.froth > 0 ? 1 : 0);
    define("COLUMN_MAP", mapping_of(with_border(columns)));
    define("CAUSTIC_MAP", mapping_of(columns));
    define("COLUMN_BOX", as_glsl({columns.corner, columns.corner + columns.span()}));
    define("GROUND_MAP", mapping_of(land.grid));
    define("GROUND_BOX", as_glsl({land.grid.corner, land.grid.corner + land.grid.span()}));
    define_float("LEVEL", scene.waves->level);
    define_float("FLOOR", scene.waves->level - scene.waves->depth);
    define_float("CELL", columns.cell);
    define_float("TILE", ocean.tile);
    define_float("SEA_CELL", ocean.tile / static_cast<float>(ocean.resolution));
    define_float("FLOW_PERIOD", flow_period(scene));
    define_float("BREEZE", saturate(length(ocean.wind) * ocean.swell / std::sqrt(-scene.gravity.y * ocean.tile / 100)));
    glm::vec4 ground(0);  // minimum and maximum height, and maximum slope
    if (land.exists()) {
        const std::vector<glm::vec4> slopes = land.slopes_and_light(gpu_scene.toward_light());
        ground = {std::ranges::min(land.heights) - land.grid.cell, std::ranges::max(land.heights), 0, 0};
        for (const glm::vec4 node : slopes) ground.z = max(ground.z, length(vec2(node)));
        ground_heights_.upload(land.grid.size, land.heights);
        ground_slopes_.upload(land.grid.size, slopes);
    }
    define("GROUND_LIMITS", as_glsl(ground));
}

void HeightMaps::upload(const WaterField& field, bool needs_caustics) {
    const Scene& scene = gpu_scene_.scene();
    const float ior = scene.liquid.refractive_index;
    const WaterMaps maps = water_maps(field);
    const ivec2 size = with_border(field.grid).size;
    height_range_ = maps.height_range;
    // The rays march faster through two channels than through four.
    scene.waves->flow == Flow::river ? column_heights_.upload(size, maps.column_heights_and_flow)
                                     : column_heights_.upload(size, maps.column_heights);
    column_slopes_.upload(size, maps.column_slopes);
    if (field.sea_side > 0) {
        sea_deviation_ = field.sea_deviation;
        sea_heights_.upload(ivec2(field.sea_side), maps.sea_heights);
        sea_slopes_.upload(ivec2(field.sea_side), maps.sea_slopes);
        eddy_slopes_.upload(ivec2(eddy_side), field.eddy_slopes);
    }
    flow_phase_ = static_cast<float>(glm::fract(field.time / flow_period(scene)));
    if (!needs_caustics) return caustics_.upload(ivec2(1), std::vector{1.0F});
    const CausticMap caustics =
        field.sea_side > 0 ? beam_caustics(field, gpu_scene_.toward_light(), ior, scene.waves->depth, caustic_detail_)
                           : photon_caustics(field, gpu_scene_.toward_light(), ior, caustic_detail_);
    caustics_.upload(caustics.size, caustics.light);
    caustic_depth_ = caustics.depth;
}

void HeightMaps::bind(gl::Program& program) const {
    program.set("water_range", height_range_);
    program.set("sea_deviation", sea_deviation_);
    program.set("caustic_depth", caustic_depth_);
    program.set("flow_phase", flow_phase_);
    program.set_texture("column_heights", column_heights_.texture());
    program.set_texture("column_slopes", column_slopes_.texture());
    program.set_texture("ground_heights", ground_heights_.texture());
    program.set_texture("ground_slopes", ground_slopes_.texture());
    program.set_texture("sea_heights", sea_heights_.texture());
    program.set_texture("sea_slopes", sea_slopes_.texture());
    program.set_texture("eddy_slopes", eddy_slopes_.texture());
    program.set_texture("caustics", caustics_.texture());
    program.set_texture("foam_pattern", foam_pattern_);
    program.set_texture("sky_map", sky_);
}

}  // namespace decant
