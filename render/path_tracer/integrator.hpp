#pragma once

#include "render/path_tracer/environment_sampler.hpp"
#include "render/path_tracer/film.hpp"
#include "render/path_tracer/photon_map.hpp"
#include "render/scene/terrain_maps.hpp"

namespace decant {

/// Sums over some of a pixel's paths.
struct PathSums {
    vec3 emitted{0};
    vec3 key{0};                 ///< at the first matte surface, of the key light and the lamps
    vec3 indirect{0};            ///< there, of all other light
    vec3 unoccluded_sampled{0};  ///< the same samples without occlusion
    vec3 unoccluded_exact{0};    ///< their exact expectation
    vec3 albedo{0};
    vec3 normal{0};
    vec3 highlight{0};     ///< what is clamped off `emitted`
    float background = 0;  ///< the part that is left transparent

    PathSums& operator+=(const PathSums& other);
    /// Heitz, Hill and McGuire's ratio estimator: the noise cancels where nothing occludes the environment.
    [[nodiscard]] vec3 reflected() const;
};

/// What a scene's frames share.
struct SceneTextures {
    Lighting lighting;
    TerrainMaps land;
    Texture wood;
};

/// Traces the camera's paths through one frame.
class Integrator {
public:
    /// `samples` sets the number of photons.
    Integrator(const Scene& scene, const SceneTextures& textures, const Frame& frame, int samples);

    /// One path through a pixel, which counts from the lower left.
    [[nodiscard]] PathSums trace(ivec2 pixel, int sample) const;

private:
    [[nodiscard]] Ray camera_ray(ivec2 pixel, Sampler& sampler) const;
    [[nodiscard]] float eye_ior() const { return eye_is_submerged_ ? scene_.liquid.refractive_index : 1; }
    [[nodiscard]] vec3 dry_albedo_at(const SurfaceInteraction& interaction, float time) const;
    [[nodiscard]] vec3 albedo_at(const SurfaceInteraction& interaction, float time) const;
    [[nodiscard]] vec3 key_radiance_at(const SurfaceInteraction& interaction, const Path& path, Sampler& sampler) const;
    [[nodiscard]] vec3 fill_radiance(vec3 direction) const;
    [[nodiscard]] vec3 lamp_light_at(const SurfaceInteraction& interaction, float time, Sampler& sampler) const;
    void add_emitted(const Path& path, vec3 radiance, PathSums& sums) const;
    void add_background(const Path& path, float part, vec3 radiance, PathSums& sums) const;
    void add_reflected(const Path& path, const SurfaceInteraction& interaction, vec3 throughput, Sampler& sampler,
                       PathSums& sums) const;
    void trace_camera_path(Path path, Sampler& sampler, PathSums& sums, Branch* branch) const;
    [[nodiscard]] vec3 indirect_radiance(Path path, SurfaceInteraction from, vec3 direction, Sampler& sampler) const;
    void exit_scattering_liquid(Path& path, const SurfaceInteraction& interaction) const;

    const Scene& scene_;
    const SceneTextures& textures_;
    const Lighting& lighting_;
    const Frame& frame_;
    EnvironmentSampler environment_sampler_;
    Box bounds_;
    bool has_table_;
    Box table_;
    EmbreeScene geometry_;
    WetnessMap wetness_;
    SpecularTransport transport_;
    PhotonMap photons_;
    bool eye_is_submerged_;
    std::vector<vec3> colours_;
    std::vector<Box> local_boxes_;
};

}  // namespace decant
