#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <assimp/Importer.hpp>
#include <cstring>
#include <map>
#include <span>
#include <sstream>

#include "sim/core/error.hpp"
#include "sim/io/bytes.hpp"
#include "sim/io/files.hpp"
#include "sim/io/text_encoding.hpp"
#include "sim/models/model_files.hpp"

namespace decant {

const std::map<std::string_view, std::string_view>& bundled_model_files();

namespace {

constexpr size_t max_mesh_bytes = size_t{1} << 30U;
constexpr size_t max_triangles = 5'000'000;

std::string too_many(size_t triangles) {
    return fmt::format("{} triangles are over the limit of {}; decimate the model", triangles, max_triangles);
}

std::string mesh_bytes(const std::string& path) {
    if (!path.starts_with(bundled_prefix)) {
        std::string bytes = read_file(path, max_mesh_bytes);
        const bool has_mark = bytes.starts_with("\xef\xbb\xbf") || bytes.starts_with("\xff\xfe");
        return has_mark || file_ending(path) == ".obj" ? to_utf8(std::move(bytes), path) : bytes;
    }
    const auto found = bundled_model_files().find(path.substr(bundled_prefix.size()));
    if (found == bundled_model_files().end()) throw InputError(path + ": no such model is built in");
    return std::string(found->second);
}

/// Assimp allocates for the counts in a header without checking them.
void check_counts(const std::string& path, const std::string& bytes) {
    constexpr size_t stl_header_bytes = 84;
    constexpr size_t stl_triangle_bytes = 50;
    if (file_ending(path) == ".stl" && bytes.size() >= stl_header_bytes) {
        const size_t count = ByteReader(std::string_view(bytes).substr(80), path).read<uint32_t>();
        if (count > max_triangles && stl_header_bytes + count * stl_triangle_bytes == bytes.size()) {
            throw InputError(path + ": " + too_many(count));
        }
    }
    if (file_ending(path) != ".ply") return;
    const size_t header_end = bytes.find("end_header");
    if (header_end == std::string::npos) throw InputError(path + ": the PLY header has no end");
    std::istringstream header(bytes.substr(0, header_end));
    for (std::string word, name; header >> word;) {
        size_t count = 0;
        if (word != "element" || !(header >> name >> count)) continue;
        if (name == "face" && count > max_triangles) throw InputError(path + ": " + too_many(count));
        if (count > bytes.size() - header_end) {
            throw InputError(fmt::format("{}: the file is cut short; its header promises {} of {}", path, count, name));
        }
    }
}

/// The corners' bytes after a '+', or the cause of the failure after a '-'.
std::string import_triangles(const std::string& path, const std::string& bytes) {
    constexpr unsigned steps = aiProcess_Triangulate | aiProcess_PreTransformVertices;
    const std::string ending = file_ending(path);
    Assimp::Importer importer;
    // A glTF file may name others beside it.
    const aiScene* scene = ending.starts_with(".gl")
                               ? importer.ReadFile(path, steps)
                               : importer.ReadFileFromMemory(bytes.data(), bytes.size(), steps, ending.c_str() + 1);
    if (scene == nullptr) {
        std::string cause = importer.GetErrorString();
        if (cause.starts_with("No output meshes")) return "+";
        if (cause.find("$$$") != std::string::npos) cause = "its content is not of that kind";
        return fmt::format("-it cannot be read as {}: {}", ending, cause.substr(0, 200));
    }
    const std::span meshes(scene->mMeshes, scene->mNumMeshes);
    size_t faces = 0;
    for (const aiMesh* mesh : meshes) faces += mesh->mNumFaces;
    if (faces > max_triangles) return "-" + too_many(faces);
    std::string answer = "+";
    for (const aiMesh* mesh : meshes) {
        for (const aiFace& face : std::span(mesh->mFaces, mesh->mNumFaces)) {
            for (unsigned k = 0; face.mNumIndices == 3 && k < 3; ++k) {
                if (face.mIndices[k] >= mesh->mNumVertices) return "-a face names a vertex that the file lacks";
                const aiVector3D corner = mesh->mVertices[face.mIndices[k]];
                for (const float value : {corner.x, corner.y, corner.z}) append_bytes(answer, value);
            }
        }
    }
    return answer;
}

/// Damaged files can crash or hang Assimp, which would lose the window's unsaved edits, so it runs in a child process.
/// The result is empty if that dies.
std::string import_in_child_process(const std::string& path, const std::string& bytes) {
    std::array<int, 2> ends{};
    const pid_t child = pipe(ends.data()) == 0 ? fork() : -1;
    if (child < 0) throw std::system_error(errno, std::generic_category(), path + ": cannot start its reader");
    if (child == 0) {
        const rlim_t seconds = 4 + (bytes.size() >> 20U) + (file_ending(path) == ".gltf" ? 60 : 0);
        for (const auto& [resource, max_dilation] :
             {std::pair(RLIMIT_CPU, seconds), std::pair(RLIMIT_CORE, rlim_t{0})}) {
            const rlimit limit{max_dilation, max_dilation};
            setrlimit(resource, &limit);
        }
        close(STDERR_FILENO);
        const std::string answer = [&]() noexcept { return import_triangles(path, bytes); }();
        std::FILE* parent = fdopen(ends[1], "wb");
        _exit(std::fwrite(answer.data(), 1, answer.size(), parent) == answer.size() && std::fflush(parent) == 0 ? 0
                                                                                                                : 1);
    }
    close(ends[1]);
    std::string answer;
    std::array<char, 1 << 16> piece{};
    for (ssize_t count = 1; count > 0 || (count < 0 && errno == EINTR);) {
        count = read(ends[0], piece.data(), piece.size());
        answer.append(piece.data(), std::max<ssize_t>(count, 0));
    }
    close(ends[0]);
    int status = 1;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
    return status == 0 ? answer : "";
}

}  // namespace

bool is_mesh_file(const std::string& path) {
    constexpr auto endings = std::to_array<std::string_view>({".obj", ".stl", ".ply", ".gltf", ".glb", ".fbx"});
    return std::ranges::count(endings, file_ending(path)) > 0;
}

std::vector<vec3> read_triangles(const std::string& path) {
    if (!is_mesh_file(path)) throw InputError(path + ": a mesh must be an .obj, .stl, .ply, .gltf, .glb or .fbx file");
    const std::string bytes = mesh_bytes(path);
    if (bytes.empty()) throw InputError(path + ": the file is empty");
    check_counts(path, bytes);
    const std::string answer = import_in_child_process(path, bytes);
    if (answer.empty()) throw InputError(path + ": the file is damaged or cut short; export it again");
    if (answer[0] == '-') throw InputError(path + ": " + answer.substr(1));
    std::vector<vec3> corners(answer.size() / sizeof(vec3));
    if (corners.empty()) throw InputError(path + ": the file holds no triangles; a cloud of points is for decant mesh");
    std::memcpy(&corners[0].x, answer.data() + 1, answer.size() - 1);
    for (const vec3 corner : corners) {
        if (!(dot(abs(corner), vec3(1)) < 1e12F)) throw InputError(path + ": a vertex is not a finite number");
    }
    return corners;
}

}  // namespace decant
