#pragma once

#include <embree3/rtcore.h>

#include "render/scene/frame.hpp"

namespace decant {

struct Ray {
    vec3 origin;
    vec3 direction;
};

struct Hit {
    static constexpr float never = 1e30F;

    float distance = never;
    vec3 normal{0};       ///< smooth, and on the ray's side
    vec3 flat_normal{0};  ///< the triangle's own, on the ray's side
    bool is_leaving = false;
    int body = -1;
};

/// One frame's bodies and liquid as Embree finds them. Planes have no edge, and are met in closed form. Whitewater
/// counts as the body after the last that has a pose.
class EmbreeScene {
public:
    EmbreeScene(const Scene& scene, const Frame& frame);

    [[nodiscard]] Hit meet_bodies(const Ray& ray) const;
    [[nodiscard]] Hit meet_liquid(const Ray& ray, float from, float to) const;
    [[nodiscard]] bool is_blocked(const Ray& ray) const;

    /// Whether the first of the liquid's faces along the ray is seen from behind.
    [[nodiscard]] bool starts_in_liquid(const Ray& ray) const { return meet_liquid(ray, 0, Hit::never).is_leaving; }

    /// Whether the liquid's back is only the rough far side of a screen-space mesh.
    [[nodiscard]] bool has_rough_back() const { return has_rough_back_; }

    /// Around all liquid, glass and metal on the stage.
    [[nodiscard]] const Box& shiny_box() const { return shiny_box_; }

private:
    /// Triangles with a tree over them.
    struct Model {
        Mesh mesh;
        std::unique_ptr<RTCSceneTy, void (*)(RTCScene)> tree{nullptr, rtcReleaseScene};

        void build(RTCDevice device);
        [[nodiscard]] Hit meet(const Ray& ray, float from, float to, unsigned& triangle) const;
    };

    [[nodiscard]] Hit meet_planes(const Ray& ray, Hit nearest) const;

    std::unique_ptr<RTCDeviceTy, void (*)(RTCDevice)> device_;
    Model bodies_;
    Model liquid_;
    std::vector<int> body_of_triangle_;
    std::vector<std::pair<int, RigidFrame>> planes_;
    bool has_rough_back_ = false;
    Box shiny_box_ = Box::empty();
};

}  // namespace decant
