#pragma once

#include "render/path_tracer/embree_scene.hpp"
#include "render/path_tracer/sampler.hpp"
#include "render/scene/coats.hpp"
#include "render/scene/wetness.hpp"

namespace decant {

/// The state of a camera or photon path through nested media.
struct Path {
    Ray ray;
    bool in_liquid = false;
    int glass_body = -1;  ///< the glass body that it is inside, or -1
    vec3 throughput{1};
    int channel = 1;     ///< whose refractive indices it follows
    int interfaces = 0;  ///< hit so far
    float ior = 1;       ///< of the current medium
    float time = mid_exposure;
    int family = 0;         ///< of the liquid that it is in
    vec3 lamp_radiance{0};  ///< that it has seen after its first interface, times its throughput there
};

/// A hit on a diffuse surface, or on the surface of a scattering liquid.
struct SurfaceInteraction {
    vec3 point;  ///< offset from the surface
    vec3 normal;
    int body;                      ///< -1 for liquid
    float wetness = 0;             ///< of a surface in air
    std::optional<vec3> albedo{};  ///< of a cloud or a coat, in place of the body's
    vec3 cloud_normal{0};          ///< in a mixture, where the cloud may lie deep under this point
};

/// Path splitting. Given this, a path always refracts where the reflectance is at most a half, and keeps one of its
/// reflections here by reservoir sampling. That has far less variance than choosing at every interface.
struct Branch {
    Path path;  ///< its throughput must be multiplied by `total`
    float total = 0;
};

class SpecularTransport {
public:
    SpecularTransport(const Scene& scene, const Frame& frame, const EmbreeScene& geometry, const WetnessMap& wetness);

    /// Follows reflections and refractions to a diffuse hit. With none, the path has left the scene or been absorbed.
    std::optional<SurfaceInteraction> trace(Path& path, Sampler& sampler, Branch* branch = nullptr) const;

    [[nodiscard]] const std::vector<Lamp>& lamps() const { return lamps_; }

    /// The free surface or the body that the path meets next.
    [[nodiscard]] Hit next_hit(const Path& path) const;
    [[nodiscard]] bool is_clear_body(int body) const { return is_clear(surfaces_[body].appearance.material); }
    [[nodiscard]] float ray_epsilon_m() const { return ray_epsilon_m_; }

private:
    struct BodySurface {
        Appearance appearance;
        vec3 absorption_per_m;
        Coats coats;
    };

    [[nodiscard]] Finish finish_at(const Path& path, const Hit& hit) const;
    /// Scatters the path at a body, or returns the diffuse surface on which it ends.
    std::optional<SurfaceInteraction> meet_body(Path& path, const Hit& hit, Sampler& sampler, Branch* branch) const;
    /// Reflects the path and returns true if the family that it is about to enter is a metal.
    bool mirror_in_metal(Path& path, const Hit& hit, int family) const;
    [[nodiscard]] Hit intersect_free_surface(const Path& path, const Hit& body) const;
    [[nodiscard]] vec3 absorption_per_m(const Path& path) const;
    /// The index of the liquid that the path is about to enter at `hit`. It sets the path's family.
    float enter_liquid(Path& path, const Hit& hit) const;
    void scatter_between_liquids(Path& path, float distance_m, Sampler& sampler, Branch* branch) const;
    /// The cloud that the path has met after `distance_m`, as if it lay at `entry` on the liquid's surface.
    [[nodiscard]] SurfaceInteraction cloud_at(const Path& path, float distance_m, SurfaceInteraction entry) const;
    /// Reflects or refracts the path. Returns whether it was refracted.
    bool scatter_at_dielectric(Path& path, const Hit& hit, float next_ior, Sampler& sampler, Branch* branch) const;
    /// Reflects the path with probability `reflectance`, and returns whether it did.
    bool sample_reflection(Path& path, const Hit& hit, float reflectance, Sampler& sampler, Branch* branch) const;
    void reflect_path(Path& path, const Hit& hit) const;
    /// The hit with the normal of one of its facets, if the body is rough or is ice.
    [[nodiscard]] Hit on_facet(const Path& path, Hit hit, const Finish& finish, bool is_wet, Sampler& sampler) const;
    /// From -1 to 1 across the body's box.
    [[nodiscard]] vec3 place_in(int body, vec3 point, float time) const;
    [[nodiscard]] bool scatters_in_ice(const Path& path, const Hit& hit, Sampler& sampler) const;
    void scatter_at_glass(Path& path, const Hit& hit, const Finish& finish, Sampler& sampler, Branch* branch) const;
    [[nodiscard]] float dispersed_ior_of(const Path& path, float base_ior) const;

    const Scene& scene_;
    const Frame& frame_;
    const EmbreeScene& geometry_;
    const WetnessMap& wetness_;
    const MixtureGrid* mixture_;  ///< null with one liquid
    std::vector<Lamp> lamps_;
    std::vector<BodySurface> surfaces_;
    std::vector<float> family_reflectances_;
    float ray_epsilon_m_;  ///< rays restart this far off a surface
};

}  // namespace decant
