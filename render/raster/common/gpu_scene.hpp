#pragma once

#include <map>

#include "render/raster/common/gpu_coats.hpp"
#include "render/raster/common/gpu_scene_layout.hpp"
#include "render/raster/common/settings.hpp"
#include "render/raster/gl/program.hpp"
#include "render/scene/frame.hpp"
#include "render/scene/lighting.hpp"
#include "render/scene/terrain_maps.hpp"

namespace decant {

std::string as_glsl(glm::vec4 vector);

/// A scene's bodies, liquid and lighting in GPU memory. gpu_scene_layout.hpp has the layout.
class GpuScene {
public:
    GpuScene(const Scene& scene, Quality quality);

    void update(const Frame& frame);

    /// A shader that includes gpu_scene.glsl must be compiled with these defines, and be bound with bind().
    [[nodiscard]] const std::string& defines() const { return defines_; }
    void bind(gl::Program& program) const;

    [[nodiscard]] const Scene& scene() const { return scene_; }
    [[nodiscard]] const Lighting& lighting() const { return lighting_; }
    [[nodiscard]] const TerrainMaps& land() const { return land_; }
    [[nodiscard]] const Box& box() const { return box_; }
    [[nodiscard]] vec3 toward_light() const { return lighting_.toward_key; }
    /// A body's index in the shaders.
    [[nodiscard]] int slot_of(size_t body) const;

private:
    /// In a height-traced scene, terrain is ray marched and not intersected as a body.
    [[nodiscard]] bool is_intersected_as_body(const Body& body) const;
    /// The vectors of their BVHs.
    std::vector<glm::vec4> pack_models(GpuCoats& coats);
    void define_materials();
    void add_body(size_t index);
    /// The GLSL that visits the bodies from this slot to the last one added with the macro `visit`.
    [[nodiscard]] std::string code_for_each(size_t first_slot, std::string_view visit) const;
    void define(std::string_view name, size_t value);

    const Scene& scene_;
    Lighting lighting_;
    TerrainMaps land_;
    Box extent_;
    Box box_;
    Box table_;
    std::vector<size_t> body_in_slot_;
    std::vector<PackedBody> bodies_;
    std::vector<glm::vec4> cones_;
    std::map<const Model*, vec2> nodes_of_model_;  ///< the first, and one past the last
    gl::BufferTexture bvh_data_;
    std::string defines_;
    gl::BufferTexture vectors_;
    std::vector<glm::vec4> poses_;
    std::optional<SolidSet> solids_;  ///< only where wetness is shown
    gl::VolumeTexture wetness_;
    glm::vec4 wetness_grid_{0};
    gl::VolumeTexture mixture_;
    glm::vec4 mixture_grid_{0, 0, 0, 1};
    gl::Handle backdrop_, surroundings_, ambient_, wood_;
    std::optional<gl::Handle> coat_pictures_;
};

}  // namespace decant
