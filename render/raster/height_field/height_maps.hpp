#pragma once

#include "render/raster/common/gpu_scene.hpp"

namespace decant {

/// The height fields of water and ground, and the sunlight under them, as water_maps.glsl reads them.
class WaterMaps {
public:
    WaterMaps(const Stage& stage, int caustic_detail);

    void upload(const WaterField& field, bool needs_caustics);
    void bind(gl::Program& program) const;

    /// What a shader that includes water_maps.glsl must be compiled with.
    [[nodiscard]] const std::string& defines() const { return defines_; }

private:
    void upload_columns(const WaterField& field);
    void upload_sea(const WaterField& field);

    const Stage& stage_;
    int caustic_detail_;
    std::string defines_;
    gl::FloatMap column_heights_, column_slopes_, column_flow_, ground_heights_, ground_slopes_;
    gl::FloatMap sea_heights_{GL_REPEAT}, sea_slopes_{GL_REPEAT, true}, eddy_slopes_{GL_REPEAT, true};
    gl::FloatMap caustics_;
    gl::Name lace_;
    gl::Name sky_;
    vec2 height_range_{0};
    float sea_deviation_ = 0;
    float caustic_depth_ = 1;
    float flow_phase_ = 0;
};

}  // namespace decant
