#pragma once

#if DECANT_EMBREE_MAJOR >= 4
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include <map>

#include "render/optics/optics.hpp"
#include "render/scene/frame.hpp"

namespace decant {

/// A ray's time runs from 0, when the shutter opens, to 1. The frame's own time is in the middle.
inline constexpr float mid_exposure = 0.5F;

struct Hit {
    float distance = no_hit;
    vec3 normal{0};            ///< the shading normal, facing the ray
    vec3 geometric_normal{0};  ///< facing the ray
    bool is_back_face = false;
    int body = -1;
    int triangle = 0;  ///< in the mesh of the body or of the liquid
    vec2 weights{0};   ///< of its second and third corners
};

/// One frame's bodies and liquid in Embree. Planes are infinite, and are intersected analytically, at rest. Whitewater
/// has the index after the last body's.
class EmbreeScene {
public:
    EmbreeScene(const Scene& scene, const Frame& frame);

    [[nodiscard]] Hit intersect_bodies(const Ray& ray, float time) const;
    [[nodiscard]] Hit intersect_liquid(const Ray& ray, float time, float from, float to) const;
    /// Where the ray first meets the liquid. It is zero if the mesh has no velocities.
    [[nodiscard]] vec3 liquid_velocity(const Ray& ray) const;
    [[nodiscard]] bool is_occluded(const Ray& ray, float time, float within = no_hit) const;

    /// Whether the ray first hits a back face of the liquid.
    [[nodiscard]] bool starts_in_liquid(const Ray& ray, float time) const {
        return intersect_liquid(ray, time, 0, no_hit).is_back_face;
    }

    /// Whether the liquid's back faces are only the far side of a screen-space mesh.
    [[nodiscard]] bool has_approximate_back() const { return has_approximate_back_; }

    /// The bounds of all liquid, glass and metal, clipped to the scene.
    [[nodiscard]] const Box& specular_bounds() const { return specular_bounds_; }

private:
    /// A mesh and its BVH.
    struct Accelerator {
        Mesh mesh;
        std::unique_ptr<RTCSceneTy, void (*)(RTCScene)> bvh{nullptr, rtcReleaseScene};

        /// Vertices move in straight lines for `shutter` seconds.
        void build(RTCDevice device, float shutter);
        [[nodiscard]] Hit intersect(const Ray& ray, float time, float from, float to) const;
    };

    /// Whether a point of the water's surface is over the floor of a hull, and under its rim.
    [[nodiscard]] bool is_in_hull(vec3 point, float time) const;
    [[nodiscard]] Hit intersect_planes(const Ray& ray, Hit nearest) const;

    std::unique_ptr<RTCDeviceTy, void (*)(RTCDevice)> device_;
    Accelerator bodies_;
    Accelerator liquid_;
    std::vector<int> body_of_triangle_;
    std::vector<int> first_triangle_of_body_;
    std::vector<std::pair<int, RigidFrame>> planes_;
    std::map<int, RigidFrame> rim_of_hull_;
    bool has_approximate_back_ = false;
    Box specular_bounds_ = Box::empty();
};

}  // namespace decant
