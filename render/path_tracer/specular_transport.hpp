#pragma once

#include "render/path_tracer/embree_scene.hpp"
#include "render/path_tracer/sampler.hpp"

namespace decant {

/// A ray's way through nested media, for the camera and for photons alike.
struct Path {
    Ray ray;
    bool in_liquid = false;
    int glass_body = -1;  ///< the one that it is inside
    vec3 weight{1};
    int channel = 1;     ///< whose refractive indices it follows
    int interfaces = 0;  ///< that it has met
    float index = 1;     ///< of the medium that it is in
};

/// A matte surface, or the skin of a cloudy liquid.
struct Landing {
    vec3 point;  ///< just off the surface
    vec3 normal;
    int body;  ///< -1 for liquid
};

/// A path that is given this always refracts where most light does, and leaves one of its reflections here to be
/// followed after it. That is far less noisy than choosing at every interface.
struct Branch {
    Path path;  ///< its weight is for `total` of 1
    float total = 0;
};

class Transport {
public:
    Transport(const Scene& scene, const EmbreeScene& world);

    /// Follows reflections and refractions. With no landing, the path has left the scene or been absorbed.
    std::optional<Landing> walk(Path& path, Sampler& sampler, Branch* branch = nullptr) const;

private:
    [[nodiscard]] Hit meet_free_surface(const Path& path, const Hit& body) const;
    [[nodiscard]] vec3 absorption_per_m(const Path& path) const;
    /// Reflects the path, or moves it across. Returns whether it crossed.
    bool split(Path& path, const Hit& hit, float next_index, Sampler& sampler, Branch* branch) const;
    /// Whether the path reflects, which `reflectance` of the light does.
    bool reflects(Path& path, const Hit& hit, float reflectance, Sampler& sampler, Branch* branch) const;
    void reflect_off(Path& path, const Hit& hit) const;
    void meet_glass(Path& path, const Hit& hit, Sampler& sampler, Branch* branch) const;
    [[nodiscard]] float index_of(const Path& path, float natural) const;

    const Scene& scene_;
    const EmbreeScene& world_;
    std::vector<vec3> colours_;  ///< linear
    float scene_radius_m_;
    float skin_m_;  ///< rays restart this far off a surface
};

}  // namespace decant
