#include "sim/scene/foreign_files.hpp"

#include <fmt/format.h>

#include <fstream>

#include "sim/core/error.hpp"
#include "sim/files/io/files.hpp"
#include "sim/files/io/text.hpp"
#include "sim/files/io/text_encoding.hpp"
#include "sim/files/particles/particle_files.hpp"
#include "sim/scene/placement.hpp"

namespace decant {

void refuse_other_format(const std::string& path) {
    const auto refuse = [&](const std::string& cause) { throw InputError(path + ": " + cause); };
    std::string start(4096, '\0');
    start.resize(std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start)).gcount());
    if (start.starts_with("DECANTCP"))
        refuse(fmt::format("this is a checkpoint, not a scene; to go on from it: decant run --resume {}", path));
    // Past any blanks, JSON begins with a brace or a comment.
    try_convert_to_utf8(start);
    const std::string_view text = trimmed(start, " \t\r\n");
    const std::string ending = file_ending(path);
    if (ending.starts_with(".json") || text.empty() || text.starts_with('{') || text.starts_with('/')) return;
    if (is_asset_file(path)) refuse("this is not a scene, which is JSON; add it to one as an obstacle");
    if (is_particle_file(path))
        refuse(fmt::format("this is a particle file, not a scene; to build its surface: decant mesh {}", path));
    if (is_listed(ending, ".blend .dae .3ds .3mf .step .stp .iges .igs .usd .usda .usdc .usdz .abc .off .max .skp"))
        refuse("models of this format are not read; export it as .glb, .obj, .stl, .ply or .fbx");
    if (ending == ".xml" && start.find("<casedef") != std::string_view::npos)
        refuse("this is a DualSPHysics case, which Decant cannot run; decant mesh reads the particles that it writes");
    refuse(
        "this is not a scene, which is JSON; Decant also opens .obj, .stl, .ply, .gltf, .glb and .fbx meshes, "
        ".png, .jpg, .bmp, .tga and .pgm terrain, and .hdr environments");
}

void refuse_foreign_scene(const JsonDocument& document) {
    const auto has = [&](const char* key) { return document.root().contains(key); };
    if (has("Configuration") || has("FluidBlocks") || has("RigidBodies") || has("FluidModels")) {
        document.fail(
            JsonDocument::Pointer(),
            "this is a SPlisHSPlasH scene, which Decant cannot run as it is. Here, liquid.spacing is twice its "
            "particleRadius, FluidBlocks are \"blocks\", RigidBodies are \"bodies\", and a wall is a body of "
            "shape \"tank\"; decant schema --markdown lists every key, and decant mesh reads the particles "
            "that it writes");
    }
    if (has("asset") && has("meshes"))
        document.fail(JsonDocument::Pointer(), "this is a glTF model, not a scene; let its name end in .gltf");
}

}  // namespace decant
