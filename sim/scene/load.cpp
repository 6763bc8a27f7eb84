#include "sim/scene/load.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "sim/core/error.hpp"
#include "sim/core/suggest.hpp"
#include "sim/files/io/files.hpp"
#include "sim/files/io/text_encoding.hpp"
#include "sim/files/models/model.hpp"
#include "sim/files/models/model_files.hpp"
#include "sim/files/pictures/picture_reader.hpp"
#include "sim/scene/appearance.hpp"
#include "sim/scene/foreign_files.hpp"
#include "sim/scene/json_document.hpp"
#include "sim/scene/parameters.hpp"
#include "sim/scene/path_reader.hpp"
#include "sim/scene/placement.hpp"
#include "sim/scene/save.hpp"
#include "sim/scene/validation.hpp"

namespace decant {

const std::map<std::string_view, std::string_view>& bundled_scene_files();
const std::map<std::string_view, std::string_view>& bundled_obstacle_files();

namespace {

using nlohmann::json;
using Pointer = JsonDocument::Pointer;

constexpr size_t max_scene_bytes = 64U << 20U;

std::string excerpt(const json& value) {
    const std::string text = value.dump(-1, ' ', false, json::error_handler_t::replace);
    return text.size() > 40 ? text.substr(0, 37) + "..." : text;
}

/// The visitor that fills one object of the scene from its JSON.
class ObjectReader {
public:
    ObjectReader(const JsonDocument& document, Pointer pointer, std::string_view name)
        : document_(document), pointer_(std::move(pointer)), object_(document.root().at(pointer_)) {
        if (!object_.is_object()) {
            document_.fail(pointer_, fmt::format("{} must be an object in {{ }}, not {}", name, excerpt(object_)));
        }
    }

    template <class T>
    void operator()(const Parameter& parameter, T& value) {
        if (has(parameter)) read(parameter, pointer_to(parameter), value);
    }

    template <class T>
    void set_default(T& value, const T& preferred) {
        value = preferred;
    }

    void choice(const Parameter& parameter, std::string& value, const std::vector<std::string_view>& names) {
        if (has(parameter)) value = names[read_choice(parameter, pointer_to(parameter), names)];
    }

    /// Paths become absolute, since a checkpoint keeps the scene's text and may lie anywhere.
    void file(const Parameter& parameter, std::string& path) {
        (*this)(parameter, path);
        if (path.empty() || path.starts_with(bundled_prefix)) return;
        const std::filesystem::path folder = std::filesystem::absolute(document_.source_name()).parent_path();
        std::error_code ignored;
        // A scene from Windows has backslashes.
        if (!std::filesystem::exists(folder / path, ignored)) std::ranges::replace(path, '\\', '/');
        const std::filesystem::path whole = std::filesystem::weakly_canonical(folder / path, ignored);
        if (!std::filesystem::is_regular_file(whole, ignored)) {
            const bool is_in_file = std::filesystem::is_regular_file(document_.source_name(), ignored);
            document_.fail(pointer_to(parameter), fmt::format("there is no file {}; paths are relative to the {}",
                                                              (folder / path).lexically_normal().string(),
                                                              is_in_file ? "scene file" : "working folder"));
        }
        path = whole;
    }

    template <class T, class Default>
    void list(const Parameter& parameter, std::vector<T>& items, const Default& default_item) {
        if (has(parameter)) read_list(parameter, pointer_to(parameter), items, default_item);
    }

    /// A plain value, or a list of samples of it.
    template <class T>
    void series(const Parameter& parameter, T& value, TimeSeries<T>& samples) {
        if (!has(parameter)) return;
        const Pointer pointer = pointer_to(parameter);
        const json& written = at(pointer);
        if (!written.is_array() || written.empty() || !written[0].is_object()) return read(parameter, pointer, value);
        for (size_t index = 0; index < written.size(); ++index) {
            SampleOf<T> item{parameter};
            read(parameter, pointer / index, item);
            require(written[index].size() == 2, parameter, pointer / index, R"(a "time" and a "value" in each item)");
            if (index > 0 && item.sample.time < samples.back().time)
                document_.fail(pointer / index / "time", "each time must not come before the last one");
            samples.push_back(item.sample);
        }
        value = value_at(samples, 0);
    }

    /// An object whose keys are its items' names. They come in alphabetical order.
    template <class T>
    void map(const Parameter& parameter, std::vector<T>& items) {
        if (!has(parameter)) return;
        const Pointer pointer = pointer_to(parameter);
        require(at(pointer).is_object(), parameter, pointer, "an object in { } with a key for each name");
        for (const auto& member : at(pointer).items()) {
            read({member.key()}, pointer / member.key(), items.emplace_back());
            items.back().name = member.key();
        }
    }

    void reject_unknown_keys(const std::string& remedy = "") const {
        for (const auto& item : object_.items()) {
            if (std::ranges::find(known_, item.key()) != known_.end()) continue;
            if (item.key() == "spacing")
                document_.fail(pointer_ / item.key(), "unknown key \"spacing\"; the scene has one, liquid.spacing");
            document_.fail(pointer_ / item.key(), fmt::format("unknown key {}; {}", excerpt(item.key()),
                                                              remedy.empty() ? suggest(item.key(), known_) : remedy));
        }
    }

    /// Also notes that this object may have the key.
    bool has(const Parameter& parameter) {
        known_.push_back(parameter.key);
        return object_.contains(parameter.key);
    }

private:
    [[nodiscard]] Pointer pointer_to(const Parameter& parameter) const { return pointer_ / std::string(parameter.key); }
    [[nodiscard]] const json& at(const Pointer& pointer) const { return document_.root().at(pointer); }

    void require(bool holds, const Parameter& parameter, const Pointer& pointer, std::string_view kind) const {
        if (!holds)
            document_.fail(pointer, fmt::format("{} must be {}, not {}", parameter.key, kind, excerpt(at(pointer))));
    }

    [[nodiscard]] size_t read_choice(const Parameter& parameter, const Pointer& pointer,
                                     std::span<const std::string_view> names) const {
        require(at(pointer).is_string(), parameter, pointer, fmt::format("one of {}", fmt::join(names, ", ")));
        const auto word = at(pointer).get<std::string>();
        const auto found = std::ranges::find(names, word);
        if (found == names.end()) {
            document_.fail(pointer,
                           fmt::format("unknown {} {}; {}", parameter.key, excerpt(word), suggest(word, names)));
        }
        return found - names.begin();
    }

    template <class T, class Default>
    void read_list(const Parameter& parameter, const Pointer& pointer, std::vector<T>& items,
                   const Default& default_item) const {
        require(at(pointer).is_array(), parameter, pointer, "a list in [ ]");
        items.clear();
        for (size_t index = 0; index < at(pointer).size(); ++index) {
            T item = default_item();
            read(parameter, pointer / index, item);
            items.push_back(std::move(item));
        }
    }

    template <class T>
    void read(const Parameter& parameter, const Pointer& pointer, std::vector<T>& items) const {
        read_list(parameter, pointer, items, [] { return T{}; });
    }

    template <class T>
    void read(const Parameter& parameter, const Pointer& pointer, std::optional<T>& value) const {
        read(parameter, pointer, value.emplace());
    }

    template <glm::length_t Length>
    void read(const Parameter& parameter, const Pointer& pointer, glm::vec<Length, float>& vector) const {
        require(at(pointer).is_array() && at(pointer).size() == Length, parameter, pointer,
                fmt::format("a list of {} numbers", Length));
        for (int axis = 0; axis < Length; ++axis) read(parameter, pointer / axis, vector[axis]);
    }

    template <class T>
    void read(const Parameter& parameter, const Pointer& pointer, T& value) const {
        const json& written = at(pointer);
        if constexpr (std::is_same_v<T, bool>) {
            require(written.is_boolean(), parameter, pointer, "true or false");
            value = written.get<bool>();
        } else if constexpr (std::is_same_v<T, std::string>) {
            require(written.is_string(), parameter, pointer, "text in quotes");
            value = written.get<std::string>();
        } else if constexpr (std::is_arithmetic_v<T>) {
            const std::string unit = parameter.unit.empty() ? "" : fmt::format(" {}", parameter.unit);
            require(written.is_number() && written >= parameter.min && written <= parameter.max, parameter, pointer,
                    fmt::format("a number from {:g} to {:g}{}", parameter.min, parameter.max, unit));
            value = written.get<T>();
            require(!std::is_integral_v<T> || written == value, parameter, pointer, "a whole number");
        } else if constexpr (std::is_enum_v<T>) {
            value = static_cast<T>(read_choice(parameter, pointer, names_of(T{})));
        } else {
            ObjectReader part(document_, pointer, parameter.key);
            visit_keys(part, value);
            part.reject_unknown_keys();
        }
    }

    const JsonDocument& document_;
    Pointer pointer_;
    const json& object_;
    std::vector<std::string_view> known_;
};

void check_version(const JsonDocument& document) {
    const json& version = document.root().at("version");
    if (version == scene_version) return;
    document.fail(
        Pointer("/version"),
        version.is_number()
            ? fmt::format("version {} is unknown; this Decant reads version {}", excerpt(version), scene_version)
            : fmt::format("version must be the number {}, not {}", scene_version, excerpt(version)));
}

void load_path(Body& body, const JsonDocument& document, const Pointer& pointer) {
    if (!body.keyframes.empty()) document.fail(pointer, "a body moves by a path or by keyframes; remove one of them");
    try {
        if (body.path->file.empty()) throw InputError("a path needs a \"file\"");
        body.keyframes = read_path(*body.path, body.rotation);
    } catch (const InputError& error) {
        document.fail(pointer / "file", error.what());
    }
}

void load_label(Label& label, const JsonDocument& document, const Pointer& pointer) {
    try {
        if (label.file.empty()) throw InputError("a label needs a \"file\"");
        label.picture = load_colour_picture(label.file);
    } catch (const InputError& error) {
        document.fail(pointer / "file", error.what());
    }
}

/// Only a renderer keeps the picture. Each edit in the window comes here, so an unchanged file is decoded once.
void check_environment(const std::string& path, const JsonDocument& document) {
    thread_local std::string last_whole;
    const std::string version = path + " " + file_stamp(path);
    if (path.empty() || version == last_whole) return;
    try {
        parse_radiance_picture({read_file(path, max_picture_bytes), path});
    } catch (const InputError& error) {
        document.fail(Pointer("/render/environment_file"), error.what());
    }
    last_whole = version;
}

/// Loads the models and paths of the document's bodies, which start at `first_body`, and validates the scene.
void load_files_and_validate(LoadedScene& loaded, const JsonDocument& document, size_t first_body) {
    Scene& scene = loaded.scene;
    for (size_t body = first_body; body < scene.bodies.size(); ++body) {
        if (scene.bodies[body].path)
            load_path(scene.bodies[body], document, Pointer("/bodies") / (body - first_body) / "path");
        if (std::optional<Label>& label = scene.bodies[body].label)
            load_label(*label, document, Pointer("/bodies") / (body - first_body) / "label");
        Shape& shape = scene.bodies[body].shape;
        if (!shape.is_from_file()) continue;
        try {
            if (shape.file.empty()) throw InputError("this shape needs a \"file\"");
            const ModelSource source{
                shape.file,      shape.type == ShapeType::terrain, shape.size, shape.scale, shape.up == UpAxis::z,
                shape.thickness, uses_own_look(scene.bodies[body])};
            shape.model = load_model(source, scene.liquid.spacing, !scene.waves);
        } catch (const InputError& error) {
            document.fail(Pointer("/bodies") / (body - first_body) / "shape" / "file", error.what());
        }
    }
    link_parents(scene.bodies);
    for (const Diagnostic& diagnostic : validate(scene, first_body)) {
        if (diagnostic.is_error) document.fail(Pointer(diagnostic.pointer), diagnostic.cause);
        if (first_body > 0 && !diagnostic.pointer.starts_with("/bodies")) continue;
        loaded.warnings.push_back(document.locate(Pointer(diagnostic.pointer)) + ": warning: " + diagnostic.cause);
    }
}

LoadedScene read_scene(const JsonDocument& document) {
    ObjectReader reader(document, Pointer(), "a scene");
    refuse_foreign_scene(document);
    reader.has({"$schema"});
    if (!reader.has({"version"})) {
        document.fail(Pointer(), fmt::format("the scene has no version; add \"version\": {}", scene_version));
    }
    check_version(document);
    LoadedScene loaded;
    visit_keys(reader, loaded.scene);
    reader.reject_unknown_keys();
    check_environment(loaded.scene.render.environment_file, document);
    load_files_and_validate(loaded, document, 0);
    return loaded;
}

std::string read_text(const std::string& path) {
    if (path.starts_with(bundled_prefix)) {
        const auto found = bundled_obstacle_files().find(path.substr(bundled_prefix.size()));
        if (found == bundled_obstacle_files().end()) throw InputError(path + ": no such obstacle file is built in");
        return std::string(found->second);
    }
    std::error_code ignored;
    // A particle file may be larger than any scene. A pipe can be read only once.
    if (std::filesystem::is_regular_file(path, ignored)) refuse_other_format(path);
    return to_utf8(read_file(path, max_scene_bytes), path);
}

/// As dropping the file on the window does.
void add_asset(LoadedScene& loaded, const std::string& path) {
    Scene scene = loaded.scene;
    std::vector<std::string> warnings;
    if (file_ending(path) == ".hdr") {
        scene.render.environment_file = std::filesystem::absolute(path);
    } else {
        std::vector<Pose> poses;
        for (const Body& body : scene.bodies) poses.push_back(keyframed_pose(body, 0));
        const Body& added = scene.bodies.emplace_back(new_model(loaded.scene, poses, path));
        if (added.shape.scale != 1)
            warnings.push_back(fmt::format("{}: warning: it is added at a scale of {:g}, which fits the scene", path,
                                           added.shape.scale));
    }
    LoadedScene grown = checked_scene(scene);
    const std::string own_key = fmt::format("bodies.{}", loaded.scene.bodies.size());
    std::ranges::copy_if(grown.warnings, std::back_inserter(warnings),
                         [&](const std::string& warning) { return warning.find(own_key) != std::string::npos; });
    loaded.scene = std::move(grown.scene);
    loaded.warnings.insert(loaded.warnings.end(), warnings.begin(), warnings.end());
}

}  // namespace

LoadedScene parse_scene(std::string text, const std::string& source_name, const std::vector<std::string>& overrides) {
    JsonDocument document(std::move(text), source_name);
    for (const std::string& assignment : overrides) document.apply_override(assignment);
    return read_scene(document);
}

LoadedScene load_scene(const std::string& path_or_name, const std::vector<std::string>& overrides) {
    std::error_code ignored;
    const auto status = std::filesystem::status(path_or_name, ignored);
    const auto bundled = bundled_scene_files().find(path_or_name + ".json");
    // A folder of results is often named after its scene, and must not hide it.
    if (bundled != bundled_scene_files().end() && !std::filesystem::is_regular_file(status)) {
        return parse_scene(std::string(bundled->second), std::string(bundled->first), overrides);
    }
    if (!std::filesystem::exists(status)) {
        const std::vector<std::string> names = bundled_scene_names();
        throw InputError(fmt::format("{}: no such file or bundled scene; {}", path_or_name,
                                     suggest(path_or_name, std::vector<std::string_view>(names.begin(), names.end()))));
    }
    std::string text = read_text(path_or_name);
    LoadedScene loaded = parse_scene(text, path_or_name, overrides);
    loaded.file_text = std::move(text);
    return loaded;
}

bool is_obstacle_file(const std::string& path) {
    const json root = JsonDocument(read_text(path), path).root();
    return root.contains("bodies") && root.size() == 1 + root.count("version") + root.count("$schema") &&
           std::ranges::none_of(root["bodies"], [](const json& body) { return body.contains("fill"); });
}

void add_obstacles(LoadedScene& loaded, const std::string& path) {
    if (is_asset_file(path)) return add_asset(loaded, path);
    const JsonDocument document(read_text(path), path);
    ObjectReader reader(document, Pointer(), "an obstacle file");
    refuse_foreign_scene(document);
    reader.has({"$schema"});
    if (reader.has({"version"})) check_version(document);
    std::vector<Body> bodies;
    reader({"bodies"}, bodies);
    reader.reject_unknown_keys("an obstacle file holds only \"bodies\"");
    if (!document.root().contains("bodies")) document.fail(Pointer(), "an obstacle file needs a list of \"bodies\"");
    LoadedScene grown = loaded;
    for (Body& body : bodies) {
        if (!body.name.empty()) body.name = unused_name(grown.scene, body.name);
        grown.scene.bodies.push_back(std::move(body));
    }
    load_files_and_validate(grown, document, loaded.scene.bodies.size());
    loaded = std::move(grown);
}

LoadedScene parse_generated_scene(std::string text, const std::vector<std::string>& overrides) {
    JsonDocument document(std::move(text), "scene");
    document.locate_by_key();
    for (const std::string& assignment : overrides) document.apply_override(assignment);
    return read_scene(document);
}

LoadedScene checked_scene(const Scene& scene) { return parse_generated_scene(scene_text(scene)); }

std::string unused_name(const Scene& scene, const std::string& wanted) {
    std::string name = wanted;
    for (int number = 2; std::ranges::count(scene.bodies, name, &Body::name) > 0; ++number) {
        name = fmt::format("{}-{}", wanted, number);
    }
    return name;
}

std::vector<std::string> bundled_obstacle_paths() {
    std::vector<std::string> paths;
    for (const auto& [file, text] : bundled_obstacle_files())
        paths.push_back(fmt::format("{}{}", bundled_prefix, file));
    return paths;
}

std::vector<std::string> bundled_scene_names() {
    std::vector<std::string> names;
    for (const auto& [file, text] : bundled_scene_files()) names.push_back(std::filesystem::path(file).stem());
    return names;
}

}  // namespace decant
