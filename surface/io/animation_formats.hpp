#pragma once
// What the writers of glTF and of USD share.

#include <fstream>
#include <functional>

#include "surface/io/animation.hpp"

namespace decant {

std::unique_ptr<AnimationWriter> make_gltf_animation(const std::filesystem::path& path, const Scene& scene, double fps);
std::unique_ptr<AnimationWriter> make_usd_animation(const std::filesystem::path& path, const Scene& scene, double fps);
/// Throws InputError if OpenUSD is not installed.
std::unique_ptr<AnimationWriter> make_usd_crate(const std::filesystem::path& path, const Scene& scene, double fps);

/// A material in the metallic-roughness model, which both formats use.
struct PbrMaterial {
    std::string name;
    vec3 colour;  ///< linear
    bool is_metal;
    bool is_clear;
    float roughness;
    float refractive_index;
    vec3 absorption_per_m;  ///< if it is clear; its colour is then what a thin layer lets through
};

PbrMaterial pbr_material_of(const Scene& scene, int family);
PbrMaterial pbr_material_of(const Body& body);

std::string family_name(const Scene& scene, int family);
std::string body_name(const Body& body);

/// In the body's own frame. A plane reaches far beyond the scene.
Mesh body_mesh(const Scene& scene, const Body& body);

struct CameraSample {
    Pose pose;
    Camera camera;
};

/// One for each frame, or one in all if the camera stands still.
std::vector<CameraSample> camera_samples(const Scene& scene, size_t frames, double fps);

/// The near and the far clipping distance.
glm::dvec2 clipping_range(const Camera& camera);

/// A file with no name beside `path`, which holds data until it is closed.
std::fstream open_spool(const std::filesystem::path& path);

/// Throws, naming `path` and the cause, if a write to the stream has failed.
void require_written(const std::ios& stream, const std::filesystem::path& path);

/// Calls `write` with a hidden file, and then renames that to `path`.
void publish(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);

}  // namespace decant
