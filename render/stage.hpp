#pragma once

#include "render/gl/program.hpp"
#include "render/renderer.hpp"

namespace decant {

/// A scene's bodies, liquid and surroundings as shaders see them. bodies.glsl describes the layout.
class Stage {
public:
    Stage(const Scene& scene, Quality quality);

    void place(std::span<const Pose> poses);

    /// What a shader that includes transport.glsl must be compiled with, and be given.
    [[nodiscard]] const std::string& defines() const { return defines_; }
    void bind(gl::Program& program) const;

    /// Around the scene and wherever its bodies are now.
    [[nodiscard]] const Box& box() const { return box_; }
    [[nodiscard]] static vec3 toward_light() { return normalize(vec3(-0.5F, 0.76F, -0.42F)); }

private:
    void add_body(const Body& body, size_t index);

    struct Slot {
        size_t body;
        Box local_box;
    };

    Liquid liquid_;
    Box extent_;
    Box box_;
    std::vector<Slot> slots_;
    std::vector<glm::vec4> bodies_;
    std::vector<glm::vec4> bands_;
    std::string defines_;
    gl::Name buffer_ = gl::make_buffer();
};

}  // namespace decant
