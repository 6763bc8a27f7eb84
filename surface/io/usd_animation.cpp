#include <fmt/format.h>
#include <fmt/ostream.h>

#include <map>
#include <set>

#include "sim/scene/liquids.hpp"
#include "surface/io/animation_formats.hpp"
#include "surface/view.hpp"

namespace decant {
namespace {

using Text = fmt::memory_buffer;

void append(Text& text, float value) { fmt::format_to(fmt::appender(text), "{}", value); }
void append(Text& text, int value) { fmt::format_to(fmt::appender(text), "{}", value); }
void append(Text& text, vec3 value) { fmt::format_to(fmt::appender(text), "({},{},{})", value.x, value.y, value.z); }

void append(Text& text, glm::uvec3 triangle) {
    fmt::format_to(fmt::appender(text), "{},{},{}", triangle.x, triangle.y, triangle.z);
}

template <class Value>
std::string array_text(const std::vector<Value>& values) {
    Text text;
    text.push_back('[');
    for (const Value& value : values) {
        if (text.size() > 1) text.push_back(',');
        append(text, value);
    }
    text.push_back(']');
    return to_string(text);
}

std::string position_text(dvec3 position) { return fmt::format("({}, {}, {})", position.x, position.y, position.z); }

std::string rotation_text(glm::quat rotation) {
    return fmt::format("({}, {}, {}, {})", rotation.w, rotation.x, rotation.y, rotation.z);
}

/// USD's names are C's identifiers.
std::string identifier(std::string name) {
    const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
    for (char& letter : name) {
        const bool is_letter = (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
        if (!is_letter && !is_digit(letter)) letter = '_';
    }
    return name.empty() || is_digit(name[0]) ? "_" + name : name;
}

/// The identifier for `wanted`, with a number if that is among the `taken`, which it joins.
std::string unused_identifier(const std::string& wanted, std::set<std::string>& taken) {
    std::string name = identifier(wanted);
    for (int number = 2; !taken.insert(name).second; ++number) name = fmt::format("{}_{}", identifier(wanted), number);
    return name;
}

/// USD blends two samples that have equally many points, whatever their triangles are. A vertex that no triangle uses
/// keeps it from that.
Mesh with_spare_vertex(Mesh mesh) {
    const auto repeat_last = [](auto& values) {
        if (!values.empty()) values.push_back(values.back());
    };
    for (std::vector<vec3>* values : {&mesh.positions, &mesh.normals, &mesh.velocities}) repeat_last(*values);
    for (VertexData& data : mesh.vertex_data) repeat_last(data.values);
    return mesh;
}

struct Attribute {
    std::string declaration;  ///< its type and its name
    bool is_per_vertex;
    std::string value;
};

std::vector<Attribute> attributes_of(const Mesh& mesh) {
    Box extent = mesh.positions.empty() ? Box{vec3(0), vec3(0)} : Box::empty();
    for (const vec3 position : mesh.positions) extent = extent.including(position);
    std::vector<Attribute> attributes = {
        {"float3[] extent", false, array_text(std::vector{extent.min, extent.max})},
        {"int[] faceVertexCounts", false, array_text(std::vector(mesh.triangles.size(), 3))},
        {"int[] faceVertexIndices", false, array_text(mesh.triangles)},
        {"point3f[] points", false, array_text(mesh.positions)},
        {"normal3f[] normals", true, array_text(mesh.normals)}};
    if (!mesh.velocities.empty()) attributes.push_back({"vector3f[] velocities", false, array_text(mesh.velocities)});
    // A name that is an identifier already keeps it.
    std::set<std::string> taken;
    for (const VertexData& data : mesh.vertex_data) taken.insert(data.name);
    for (const VertexData& data : mesh.vertex_data) {
        const std::string name = data.name == identifier(data.name) ? data.name : unused_identifier(data.name, taken);
        attributes.push_back({"float[] primvars:" + name, true, array_text(data.values)});
    }
    return attributes;
}

constexpr std::string_view per_vertex = R"( (interpolation = "vertex"))";

/// USD's text format. It keeps all of an attribute's samples together, so each attribute has a spool of its own.
class UsdAnimation final : public AnimationWriter {
public:
    UsdAnimation(std::filesystem::path path, const Scene& scene, double fps)
        : path_(std::move(path)), scene_(scene), fps_(fps), tracks_(scene.bodies.size()) {}

    [[nodiscard]] bool wants_velocities() const override { return true; }

    void add(std::span<const Mesh> families, std::span<const Pose> poses) override {
        liquids_.resize(std::max(liquids_.size(), families.size()));
        last_points_.resize(liquids_.size());
        for (size_t family = 0; family < families.size(); ++family) {
            const Mesh& mesh = families[family];
            const bool would_blend = mesh.positions.size() == last_points_[family];
            last_points_[family] = mesh.positions.size() + (would_blend ? 1 : 0);
            for (const Attribute& attribute :
                 would_blend ? attributes_of(with_spare_vertex(mesh)) : attributes_of(mesh)) {
                Samples& samples = liquids_[family][attribute.declaration];
                if (!samples.spool.is_open()) samples = {open_spool(path_), attribute.is_per_vertex};
                pad(samples);
                add_sample(samples, attribute.value);
            }
        }
        for (size_t body = 0; body < poses.size(); ++body) tracks_[body].push_back(poses[body]);
        ++frames_;
    }

    void finish() override {
        if (frames_ == 0) return;
        publish(path_, [&](std::ostream& file) {
            fmt::print(file,
                       "#usda 1.0\n(\n    defaultPrim = \"scene\"\n    metersPerUnit = 1\n    upAxis = \"Y\"\n"
                       "    startTimeCode = 0\n    endTimeCode = {}\n    timeCodesPerSecond = {}\n"
                       "    framesPerSecond = {}\n)\n\ndef Xform \"scene\" {{\n"
                       "    custom double userProperties:fps = {}\n",
                       frames_ - 1, fps_, fps_, fps_);
            write_camera(file, unused("camera"));
            for (size_t family = 0; family < liquids_.size(); ++family) write_liquid(file, static_cast<int>(family));
            for (size_t body = 0; body < tracks_.size(); ++body) write_body(file, scene_.bodies[body], tracks_[body]);
            file << "}\n";
        });
    }

private:
    struct Samples {
        std::fstream spool;
        bool is_per_vertex = false;
        long count = 0;
    };

    void add_sample(Samples& samples, std::string_view value) const {
        samples.spool << "            " << samples.count++ << ": " << value << ",\n";
        require_written(samples.spool, path_);
    }

    /// An empty mesh lacks some attributes, and USD would give it those of another frame.
    void pad(Samples& samples) const {
        while (samples.count < frames_) add_sample(samples, "[]");
    }

    std::string unused(const std::string& wanted) { return unused_identifier(wanted, names_); }

    void begin_mesh(std::ostream& file, const std::string& wanted, const PbrMaterial& material) {
        const std::string name = unused(wanted);
        // The preview surface has no transmission. Renderers treat a low opacity with an index as glass.
        constexpr float clear_opacity = 0.2F;
        fmt::print(file, R"(    def Material "{material}" {{
        token outputs:surface.connect = </scene/{material}/shader.outputs:surface>
        def Shader "shader" {{
            uniform token info:id = "UsdPreviewSurface"
            color3f inputs:diffuseColor = {colour}
            float inputs:metallic = {metallic}
            float inputs:roughness = {roughness}
            float inputs:opacity = {opacity}
            float inputs:ior = {ior}
            token outputs:surface
        }}
    }}
    def Mesh "{name}" (prepend apiSchemas = ["MaterialBindingAPI"]) {{
        rel material:binding = </scene/{material}>
        uniform token subdivisionScheme = "none"
)",
                   fmt::arg("name", name), fmt::arg("material", unused(name + "_material")),
                   fmt::arg("colour", position_text(material.colour)), fmt::arg("metallic", material.is_metal ? 1 : 0),
                   fmt::arg("roughness", material.roughness), fmt::arg("ior", material.refractive_index),
                   fmt::arg("opacity", material.is_clear ? clear_opacity : 1));
        if (material.is_clear) {
            fmt::print(file, "        custom float3 userProperties:absorption = {}\n",
                       position_text(material.absorption_per_m));
        }
    }

    void write_liquid(std::ostream& file, int family) {
        begin_mesh(file, family_name(scene_, family), pbr_material_of(scene_, family));
        for (auto& [declaration, samples] : liquids_[family]) {
            pad(samples);
            require_written(samples.spool.seekg(0), path_);
            if (samples.is_per_vertex) file << "        " << declaration << per_vertex << "\n";
            file << "        " << declaration << ".timeSamples = {\n" << samples.spool.rdbuf() << "        }\n";
        }
        file << "    }\n";
    }

    void write_body(std::ostream& file, const Body& body, std::span<const Pose> track) {
        begin_mesh(file, body_name(body), pbr_material_of(body));
        for (const Attribute& attribute : attributes_of(body_mesh(scene_, body))) {
            fmt::print(file, "        {} = {}{}\n", attribute.declaration, attribute.value,
                       attribute.is_per_vertex ? per_vertex : "");
        }
        write_transform(file, body.is_fixed() ? track.first(1) : track);
        file << "    }\n";
    }

    template <class Sample, class Text>
    static void write_track(std::ostream& file, std::string_view declaration, std::span<const Sample> track,
                            const Text& text_of) {
        fmt::print(file, "        {} = {}\n", declaration, text_of(track[0]));
        if (track.size() == 1) return;
        fmt::print(file, "        {}.timeSamples = {{\n", declaration);
        for (size_t frame = 0; frame < track.size(); ++frame)
            fmt::print(file, "            {}: {},\n", frame, text_of(track[frame]));
        file << "        }\n";
    }

    static void write_transform(std::ostream& file, std::span<const Pose> track) {
        write_track(file, "double3 xformOp:translate", track,
                    [](const Pose& pose) { return position_text(pose.position); });
        write_track(file, "quatf xformOp:orient", track, [](const Pose& pose) { return rotation_text(pose.rotation); });
        file << "        uniform token[] xformOpOrder = [\"xformOp:translate\", \"xformOp:orient\"]\n";
    }

    void write_camera(std::ostream& file, const std::string& name) const {
        const std::vector<CameraSample> samples = camera_samples(scene_, frames_, fps_);
        const ivec2 size = View().size;
        // A film 36 mm wide. USD measures a lens in tenths of the stage's unit.
        constexpr float film_width = 0.36F;
        constexpr float lens_unit_m = 0.1F;
        const float pixel = film_width / static_cast<float>(size.x);
        const glm::dvec2 clipping = clipping_range(samples[0].camera);
        fmt::print(file,
                   "    def Camera \"{}\" {{\n        float horizontalAperture = {}\n"
                   "        float verticalAperture = {}\n        float2 clippingRange = ({}, {})\n",
                   name, film_width, static_cast<float>(size.y) * pixel, clipping.x, clipping.y);
        const auto write = [&](std::string_view declaration, const auto& value_of) {
            write_track(file, declaration, std::span(samples),
                        [&](const CameraSample& sample) { return value_of(sample.camera); });
        };
        const auto focal_length = [&](const Camera& camera) { return View(camera, size).focal_pixels * pixel; };
        write("float focalLength", focal_length);
        write("float focusDistance", [](const Camera& camera) { return camera.focus_depth(); });
        write("float fStop", [&](const Camera& camera) {
            return camera.aperture > 0 ? focal_length(camera) * lens_unit_m / camera.aperture : 0;
        });
        std::vector<Pose> track;
        std::ranges::transform(samples, std::back_inserter(track), &CameraSample::pose);
        write_transform(file, track);
        file << "    }\n";
    }

    std::filesystem::path path_;
    const Scene& scene_;
    double fps_;
    long frames_ = 0;
    std::vector<std::map<std::string, Samples>> liquids_;  ///< of each family, by the attribute's declaration
    std::vector<size_t> last_points_;                      ///< in each family's last sample
    std::vector<std::vector<Pose>> tracks_;
    std::set<std::string> names_;
};

}  // namespace

std::unique_ptr<AnimationWriter> make_usd_animation(const std::filesystem::path& path, const Scene& scene, double fps) {
    return std::make_unique<UsdAnimation>(path, scene, fps);
}

}  // namespace decant
