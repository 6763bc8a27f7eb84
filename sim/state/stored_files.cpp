#include "sim/state/stored_files.hpp"

#include <fmt/format.h>
#include <sodium/crypto_generichash.h>

#include <nlohmann/json.hpp>

#include "sim/files/io/files.hpp"
#include "sim/files/models/import/mesh_formats.hpp"
#include "sim/files/models/model_files.hpp"
#include "sim/scene/save.hpp"
#include "sim/state/checkpoint.hpp"

namespace decant {
namespace {

namespace fs = std::filesystem;

std::vector<std::string*> file_paths_in(Scene& scene) {
    std::vector<std::string*> paths = {&scene.render.environment_file};
    for (Body& body : scene.bodies) {
        if (body.shape.is_from_file()) paths.push_back(&body.shape.file);
        if (body.label) paths.push_back(&body.label->file);
        if (body.path) paths.push_back(&body.path->file);
    }
    std::erase_if(paths, [](const std::string* path) { return path->empty() || path->starts_with(bundled_prefix); });
    return paths;
}

std::string digest_of(std::string_view bytes) {
    std::array<unsigned char, crypto_generichash_BYTES_MIN> digest{};
    crypto_generichash(digest.data(), digest.size(), reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(),
                       nullptr, 0);
    return fmt::format("{:02x}", fmt::join(digest, ""));
}

std::optional<StoredFile> stored_file(const std::string& path) {
    try {
        std::string bytes = read_file(path, max_mesh_bytes);
        if (!file_ending(path).starts_with(".gl")) return StoredFile{path, digest_of(bytes), std::move(bytes)};
        // Textures beside the file do not change the run, so the digest leaves them out.
        return StoredFile{path, digest_of(gltf_with_files_inside({bytes, path}, false)),
                          gltf_with_files_inside({bytes, path}, true)};
    } catch (const InputError&) {
        return std::nullopt;
    }
}

/// Readers take files, so the bytes are written to the cache. Only the last part of the stored path is trusted.
std::string unpack(const StoredFile& file) {
    const fs::path path = cache_folder() / "files" / digest_of(file.bytes) / fs::path(file.path).filename();
    if (const auto earlier = stored_file(path); earlier && earlier->bytes == file.bytes) return path;
    std::error_code reported_below;
    fs::create_directories(path.parent_path(), reported_below);
    try {
        write_file(path, file.bytes);
    } catch (const std::runtime_error& error) {
        throw InputError(fmt::format("{}; set XDG_CACHE_HOME to a folder for the checkpoint's files", error.what()));
    }
    return path;
}

std::optional<std::string> unpack_from_run(const StoredFile& wanted, const fs::path& folder) {
    for (const char* name : {"state_00000.decant", "checkpoint.decant"}) {
        if (file_stamp(folder / name).empty()) continue;
        for (const StoredFile& file : read_checkpoint(folder / name).files) {
            if (file.digest == wanted.digest && !file.bytes.empty()) return unpack(file);
        }
    }
    return std::nullopt;
}

/// A job is usually moved whole, so the end of the old path leads to the file from a folder at or above the checkpoint.
std::optional<std::string> find_near(const fs::path& lost, const fs::path& folder) {
    const std::vector<fs::path> parts(lost.begin(), lost.end());
    for (size_t first = 1; first < parts.size(); ++first) {
        fs::path ending;
        for (size_t k = first; k < parts.size(); ++k) ending /= parts[k];
        fs::path above = folder;
        for (int level = 0; level < 4; ++level, above = above.parent_path()) {
            std::error_code absent;
            if (fs::is_regular_file(above / ending, absent)) return above / ending;
        }
    }
    return std::nullopt;
}

std::string find_file(const std::string& path, const Checkpoint& checkpoint, const std::string& source_name,
                      std::vector<std::string>& warnings) {
    const auto stored = std::ranges::find(checkpoint.files, path, &StoredFile::path);
    const fs::path folder = fs::weakly_canonical(fs::absolute(source_name)).parent_path();
    std::error_code absent;
    const bool is_there = fs::is_regular_file(path, absent);
    if (stored != checkpoint.files.end()) {
        if (is_there && stored_file(path).value_or(StoredFile()).digest == stored->digest) return path;
        const std::optional<std::string> copy =
            stored->bytes.empty() ? unpack_from_run(*stored, folder) : unpack(*stored);
        if (is_there) {
            if (!copy)
                throw InputError(
                    fmt::format("{}: {} has changed, and the run's first state with its copy is not here; put that "
                                "beside this one, or add --reread-files",
                                source_name, path));
            warnings.push_back(fmt::format(
                "{}: warning: {} has changed, so the checkpoint's copy is used; --reread-files takes it as it is now",
                source_name, path));
        }
        if (copy) return *copy;
    }
    if (is_there) return path;
    const std::optional<std::string> near = find_near(path, folder);
    if (near) warnings.push_back(fmt::format("{}: warning: {} is gone, so {} is used", source_name, path, *near));
    return near.value_or(path);
}

}  // namespace

std::vector<StoredFile> stored_files_of(const Scene& scene) {
    Scene copy = scene;
    std::vector<StoredFile> files;
    for (const std::string* path : file_paths_in(copy)) {
        if (std::ranges::count(files, *path, &StoredFile::path) > 0) continue;
        if (std::optional<StoredFile> file = stored_file(*path)) files.push_back(std::move(*file));
    }
    return files;
}

std::vector<StoredFile> without_large_contents(const std::vector<StoredFile>& files) {
    constexpr size_t max_repeated_bytes = 256 << 10;
    std::vector<StoredFile> lighter;
    lighter.reserve(files.size());
    for (const StoredFile& file : files)
        lighter.push_back({file.path, file.digest, file.bytes.size() > max_repeated_bytes ? "" : file.bytes});
    return lighter;
}

std::string scene_with_files_found(const Checkpoint& checkpoint, const std::string& source_name,
                                   std::vector<std::string>& warnings) {
    using Json = nlohmann::ordered_json;
    std::map<std::string, std::string> found;
    bool is_path_key = false;
    const auto relocate = [&](int, Json::parse_event_t event, Json& part) {
        if (event == Json::parse_event_t::key) is_path_key = part == "file" || part == "environment_file";
        if (event != Json::parse_event_t::value || !is_path_key || !part.is_string()) return true;
        const auto path = part.get<std::string>();
        if (!path.starts_with('/')) return true;
        if (!found.contains(path)) found[path] = find_file(path, checkpoint, source_name, warnings);
        part = found[path];
        return true;
    };
    const Json scene = Json::parse(checkpoint.scene_json, relocate, false);
    const bool has_moved = std::ranges::any_of(found, [](const auto& file) { return file.first != file.second; });
    return has_moved && !scene.is_discarded() ? scene.dump(2, ' ', false, Json::error_handler_t::replace)
                                              : checkpoint.scene_json;
}

bool is_same_scene(const Scene& one, const Scene& other) {
    const auto text_by_content = [](Scene scene, bool counts_textures) {
        for (std::string* path : file_paths_in(scene)) {
            if (const auto file = stored_file(*path)) *path = counts_textures ? digest_of(file->bytes) : file->digest;
        }
        return scene_text(scene);
    };
    // A checkpoint's copy of a model holds the textures that lay beside the original.
    return scene_text(one) == scene_text(other) || text_by_content(one, false) == text_by_content(other, false) ||
           text_by_content(one, true) == text_by_content(other, true);
}

}  // namespace decant
