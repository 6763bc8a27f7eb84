#pragma once

#include <map>

#include "render/raster/common/virtual_eyes.hpp"
#include "render/raster/gl/program.hpp"
#include "render/raster/renderer.hpp"
#include "render/scene/lighting.hpp"
#include "render/scene/terrain_maps.hpp"

namespace decant {

std::string as_glsl(glm::vec4 vector);

/// A scene's bodies, liquid and surroundings as shaders see them. bodies.glsl describes the layout.
class Stage {
public:
    Stage(const Scene& scene, Quality quality);

    void place(const Frame& frame);

    /// What a shader that includes transport.glsl must be compiled with, and be given.
    [[nodiscard]] const std::string& defines() const { return defines_; }
    void bind(gl::Program& program) const;

    [[nodiscard]] const Scene& scene() const { return scene_; }
    [[nodiscard]] const Lighting& lighting() const { return lighting_; }
    [[nodiscard]] const Land& land() const { return land_; }
    [[nodiscard]] const Box& box() const { return box_; }
    [[nodiscard]] vec3 toward_light() const { return lighting_.toward_key; }
    [[nodiscard]] int max_virtual_views() const { return max_views_; }
    [[nodiscard]] const std::vector<VirtualView>& virtual_views() const { return views_; }

private:
    /// The ground of a height-traced scene is no body.
    [[nodiscard]] bool is_staged(const Body& body) const;
    void upload_models();
    void add_body(size_t index);
    /// What visits the bodies from this slot to the last one added.
    [[nodiscard]] std::string code_for_each(size_t first_slot) const;
    void define(std::string_view name, size_t value);

    const Scene& scene_;
    Lighting lighting_;
    Land land_;
    Box extent_;
    Box box_;
    int max_views_ = 0;
    std::vector<VirtualView> views_;
    std::vector<size_t> body_in_slot_;
    std::vector<glm::vec4> bodies_;
    std::vector<glm::vec4> bands_;
    std::map<const Model*, vec2> nodes_of_model_;  ///< the first, and one past the last
    gl::VectorList model_nodes_, model_corners_;
    std::string defines_;
    gl::VectorList vectors_;
    std::vector<glm::vec4> poses_;
    gl::Name backdrop_, surroundings_, ambient_, wood_, land_colours_;
};

}  // namespace decant
