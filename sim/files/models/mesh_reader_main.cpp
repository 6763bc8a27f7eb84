// decant-mesh-reader FILE: the process in which a user's mesh is read. See mesh_reader.cpp.

#include <sys/resource.h>

#include <cstdio>

#include "sim/core/error.hpp"
#include "sim/files/io/files.hpp"
#include "sim/files/models/import/mesh_import.hpp"

namespace decant {
namespace {

void limit_resources(const std::string& path) {
    std::error_code no_size;
    const uintmax_t bytes = std::filesystem::file_size(path, no_size);
    // A glTF file's data may lie in others, or be packed.
    const rlim_t seconds = 4 + (no_size ? 0 : bytes >> 20U) + (file_ending(path).starts_with(".gl") ? 60 : 0);
    for (const auto& [resource, most] : {std::pair(RLIMIT_CPU, seconds), std::pair(RLIMIT_CORE, rlim_t{0})}) {
        const rlimit limit{most, most};
        setrlimit(resource, &limit);
    }
}

int write_reply(MeshReaderHeader header, const void* content) {
    std::fwrite(&header, sizeof header, 1, stdout);
    if (header.bytes > 0) std::fwrite(content, 1, header.bytes, stdout);
    return std::fflush(stdout) == 0 ? 0 : 1;
}

int read_mesh(const std::string& path) {
    limit_resources(path);
    try {
        const std::vector<vec3> corners = import_triangles(path);
        return write_reply({0, corners.size() * sizeof(vec3)}, corners.data());
    } catch (const InputError& error) {
        return write_reply({1, std::string_view(error.what()).size()}, error.what());
    } catch (const std::bad_alloc&) {
        const std::string cause = path + ": memory ran out while it was read; decimate the model, unless it is damaged";
        return write_reply({1, cause.size()}, cause.data());
    } catch (const std::exception&) {
        return 1;
    }
}

}  // namespace
}  // namespace decant

int main(int argc, char** argv) { return argc == 2 ? decant::read_mesh(argv[1]) : 2; }
