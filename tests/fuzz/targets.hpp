#pragma once
// The fuzz targets. An InputError is the correct response to bad bytes; anything else is a bug.

#include <zlib.h>

#include "sim/files/io/bytes.hpp"
#include "sim/files/io/text_encoding.hpp"
#include "sim/files/models/import/mesh_import.hpp"
#include "sim/files/particles/particle_files.hpp"
#include "sim/files/pictures/picture_reader.hpp"
#include "sim/scene/load.hpp"
#include "sim/scene/path_reader.hpp"
#include "sim/scene/save.hpp"
#include "sim/state/checkpoint.hpp"

namespace decant::fuzz {

/// Whatever loads must also be saved and load again. Scenes that name files are left out, to keep off the disk.
inline void scene(const std::string& bytes) {
    const std::string text = to_utf8(bytes, "input");
    if (text.find(R"("file")") != std::string::npos) return;
    const std::string saved = scene_text(parse_scene(text).scene);
    try {
        parse_scene(saved);
    } catch (const InputError& error) {
        throw std::logic_error(std::string("a saved scene does not load: ") + error.what());
    }
}

template <class Read>
void survive(const Read& read, const std::string& bytes) {
    try {
        read(bytes);
    } catch (const InputError&) {
        return;
    }
}

inline void particles(const std::string& bytes) {
    for (const char* name : {"a.vtk", "a.vtu", "a.bgeo", "a.ply"})
        survive([&](const std::string& file) { parse_particles(file, name); }, bytes);
}

/// It is apart from the other particle files because it is far slower to fuzz.
inline void table(const std::string& bytes) {
    survive([](const std::string& file) { parse_particles(file, "a.xyz"); }, bytes);
    survive([](const std::string& file) { parse_particles(file, "a.csv", {{"2", "y", "4"}, {"1", "5", "w"}}); }, bytes);
}

/// FBX is left out: it goes straight to Assimp, whose crashes the helper program contains. The folder does not exist.
inline void mesh(const std::string& bytes) {
    for (const char* name : {"absent/a.obj", "absent/a.stl", "absent/a.ply", "absent/a.glb"})
        survive([&](const std::string& file) { parse_triangles(file, name); }, bytes);
}

inline void picture(const std::string& bytes) {
    survive([](const std::string& file) { parse_grey_picture({file, "a.png"}); }, bytes);
    parse_radiance_picture({bytes, "a.hdr"});
}

/// Whatever is read must be a motion that a body can follow.
inline void path(const std::string& bytes) {
    double last_time = -1;
    for (const Keyframe& key : parse_path(bytes, {"a.csv"}, vec3(0))) {
        if (!(key.time > last_time && std::isfinite(key.time + length(key.position) + length(key.rotation))))
            throw std::logic_error("a path has a keyframe that is not finite, or out of order");
        last_time = key.time;
    }
}

/// The checksum is recomputed, or no mutated input would pass it.
inline void checkpoint(const std::string& bytes) {
    std::string mended = bytes.substr(0, bytes.size() - std::min(bytes.size(), sizeof(uint32_t)));
    append_bytes(mended,
                 static_cast<uint32_t>(crc32_z(0, reinterpret_cast<const Bytef*>(mended.data()), mended.size())));
    scene(decode_checkpoint(mended, "input").scene_json);
}

}  // namespace decant::fuzz
