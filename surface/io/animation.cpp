#include "surface/io/animation.hpp"

#include <fmt/format.h>

#include <cstring>
#include <fstream>
#include <glm/gtc/color_space.hpp>

#include "sim/core/error.hpp"
#include "sim/io/files.hpp"
#include "sim/solids/shape_mesh.hpp"
#include "surface/io/gltf.hpp"
#include "surface/view.hpp"

namespace decant {

class AnimationWriter::Film {
public:
    Film(std::filesystem::path path, const Scene& scene, double fps)
        : path_(std::move(path)), scene_(scene), fps_(fps), tracks_(scene.bodies.size()) {}

    void add(const Mesh& liquid, std::span<const Pose> poses) {
        if (times_.empty()) start();
        constexpr size_t most_bytes = 4'000'000'000;  // a GLB file counts them in 32 bits
        if (gltf_.array_bytes() + 36 * liquid.positions.size() + 12 * liquid.triangles.size() > most_bytes) {
            finish();
            throw std::runtime_error(
                fmt::format("{}: it is full after {} frames, which it keeps; lower --fps, or use --export mesh",
                            path_.string(), times_.size()));
        }
        // Turns come between frames, so that rounding never shows two meshes or none.
        const auto frame = static_cast<double>(times_.size());
        std::vector<float> turns = {0};
        std::vector<float> scales(3, times_.empty() ? 1 : 0);
        for (const double turn : {frame - 0.5, frame + 0.5}) {
            if (turn < 0) continue;
            turns.push_back(static_cast<float>(turn / fps_));
            scales.insert(scales.end(), 3, turn < frame ? 1 : 0);
        }
        const size_t node = gltf_.add_node(fmt::format("liquid {:05}", times_.size()), liquid, 0, 0);
        gltf_.document["nodes"][node]["scale"] = std::vector(3, scales[0]);
        animate(node, "scale", turns, scales, "STEP");
        times_.push_back(static_cast<float>(frame / fps_));
        for (size_t body = 0; body < poses.size(); ++body) {
            const vec3 position = poses[body].position;
            const glm::quat turn = poses[body].rotation;
            tracks_[body].positions.insert(tracks_[body].positions.end(), {position.x, position.y, position.z});
            tracks_[body].rotations.insert(tracks_[body].rotations.end(), {turn.x, turn.y, turn.z, turn.w});
        }
        if (!arrays_) fail();
    }

    void finish() {
        if (times_.empty()) return;
        for (size_t body = 0; body < tracks_.size(); ++body) add_body(scene_.bodies[body], tracks_[body]);
        add_camera();
        const std::filesystem::path partial = partial_path(path_);
        std::ofstream file(partial, std::ios::binary);
        arrays_.seekg(0);
        file << glb_header(gltf_.finish()) << arrays_.rdbuf();
        file.close();
        if (!arrays_ || !file || std::rename(partial.c_str(), path_.c_str()) != 0) fail();
    }

private:
    struct Track {
        std::vector<float> positions;
        std::vector<float> rotations;
    };

    [[noreturn]] void fail() const {
        const std::string cause = std::strerror(errno);
        std::remove(partial_path(path_).c_str());
        throw std::runtime_error(fmt::format("{}: cannot write: {}", path_.string(), cause));
    }

    void start() {
        create_directories(absolute(path_).parent_path());
        arrays_.open(partial_path(path_), std::ios::in | std::ios::out | std::ios::trunc | std::ios::binary);
        std::remove(partial_path(path_).c_str());  // it lives on, with no name, until it is closed
        const Liquid& liquid = scene_.liquid;
        constexpr float cloudy_per_m = 10;
        add_material(liquid.preset, exp(-liquid.absorption * (5 * liquid.spacing)),
                     length(liquid.scattering) < cloudy_per_m ? Material::glass : Material::glossy,
                     liquid.refractive_index);
        gltf_.add_node("liquid", {});
    }

    size_t add_material(const std::string& name, vec3 colour, Material kind, float index) {
        const bool is_smooth = kind == Material::glass || kind == Material::metal || kind == Material::glossy;
        gltf_.document["extensionsUsed"] = {"KHR_materials_transmission", "KHR_materials_ior"};
        gltf_.document["materials"].push_back(
            {{"name", name},
             {"pbrMetallicRoughness",
              {{"baseColorFactor", {colour.r, colour.g, colour.b, 1}},
               {"metallicFactor", kind == Material::metal ? 1 : 0},
               {"roughnessFactor", is_smooth ? 0.02 : 0.8}}},
             {"extensions",
              {{"KHR_materials_transmission", {{"transmissionFactor", kind == Material::glass ? 1 : 0}}},
               {"KHR_materials_ior", {{"ior", index}}}}}});
        return gltf_.document["materials"].size() - 1;
    }

    void animate(size_t node, const char* property, std::span<const float> times, std::span<const float> values,
                 const char* interpolation) {
        const size_t input = gltf_.add_floats(times, 1);
        const size_t output = gltf_.add_floats(values, values.size() / times.size());
        nlohmann::json& animation = gltf_.document["animations"][0];
        animation["channels"].push_back(
            {{"sampler", animation["samplers"].size()}, {"target", {{"node", node}, {"path", property}}}});
        animation["samplers"].push_back({{"input", input}, {"output", output}, {"interpolation", interpolation}});
    }

    void add_body(const Body& body, const Track& track) {
        const std::string name = body.name.empty() ? "body" : body.name;
        const size_t material = add_material(name, convertSRGBToLinear(body.color), body.material, 1.5F);
        const size_t node =
            gltf_.add_node(name, shape_mesh(body.shape, 10 * scene_extent(scene_).longest_side()), material);
        gltf_.document["nodes"][node].update(
            {{"translation", std::span(track.positions).first(3)}, {"rotation", std::span(track.rotations).first(4)}});
        if (body.density == 0 && body.keyframes.empty()) return;
        animate(node, "translation", times_, track.positions, "LINEAR");
        animate(node, "rotation", times_, track.rotations, "LINEAR");
    }

    void add_camera() {
        const Camera camera = scene_camera(scene_);
        const glm::quat turn = quat_cast(View(camera, ivec2(1)).eye.axes);
        const float near_m = distance(camera.position, camera.target) / 100;
        gltf_.document["cameras"][0] = {{"type", "perspective"},
                                        {"perspective", {{"yfov", glm::radians(camera.fov)}, {"znear", near_m}}}};
        const size_t node = gltf_.add_node("camera", {});
        gltf_.document["nodes"][node].update(
            {{"camera", 0},
             {"translation", {camera.position.x, camera.position.y, camera.position.z}},
             {"rotation", {turn.x, turn.y, turn.z, turn.w}}});
    }

    std::filesystem::path path_;
    const Scene& scene_;
    double fps_;
    std::fstream arrays_;
    Gltf gltf_{arrays_};
    std::vector<float> times_;
    std::vector<Track> tracks_;
};

AnimationWriter::AnimationWriter(const std::filesystem::path& path, const Scene& scene, double fps)
    : film_(std::make_unique<Film>(path, scene, fps)) {
    if (file_ending(path) != ".glb") throw InputError(path.string() + ": an animation's name must end in .glb");
}

AnimationWriter::~AnimationWriter() = default;

void AnimationWriter::add(const Mesh& liquid, std::span<const Pose> poses) { film_->add(liquid, poses); }

void AnimationWriter::finish() { film_->finish(); }

}  // namespace decant
