#pragma once
// The fuzz targets. An InputError is the correct response to bad bytes; anything else is a bug.

#include <zlib.h>

#include "sim/formats/particle_files.hpp"
#include "sim/io/bytes.hpp"
#include "sim/io/text_encoding.hpp"
#include "sim/scene/load.hpp"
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

inline void particles(const std::string& bytes) {
    for (const char* name : {"a.vtk", "a.vtu", "a.bgeo", "a.ply", "a.xyz", "a.csv"}) {
        try {
            parse_particles(bytes, name);
        } catch (const InputError&) {
            continue;
        }
    }
}

/// The checksum is recomputed, or no mutated input would pass it.
inline void checkpoint(const std::string& bytes) {
    std::string mended = bytes.substr(0, bytes.size() - std::min(bytes.size(), sizeof(uint32_t)));
    append_bytes(mended,
                 static_cast<uint32_t>(crc32_z(0, reinterpret_cast<const Bytef*>(mended.data()), mended.size())));
    scene(decode_checkpoint(mended, "input").scene_json);
}

inline void survive(void (*target)(const std::string&), const std::string& bytes) {
    try {
        target(bytes);
    } catch (const InputError&) {
        return;
    }
}

}  // namespace decant::fuzz
