#pragma once

#include <string_view>
#include <utility>

namespace decant {

/// The keys under which `decant bench --json` writes a stage's time, where they differ from its name. Scripts read
/// these keys, so they do not change when a stage is renamed.
inline constexpr std::pair<std::string_view, std::string_view> stage_json_keys[] = {
    {"advect whitewater", "move specks"},
    {"blit", "stretch"},
    {"body impulses", "push bodies"},
    {"compact whitewater", "keep specks"},
    {"correct near solids", "meet solids"},
    {"count new whitewater", "whitewater births"},
    {"coupling diagonal", "weigh free bodies"},
    {"coupling divergence", "feel free bodies"},
    {"coupling impulses", "push free bodies"},
    {"density and viscosity", "interact"},
    {"depth layers", "liquid layers"},
    {"emit whitewater", "new specks"},
    {"ground depth", "ground sight"},
    {"height maps", "water maps"},
    {"interlace", "weave"},
    {"light map", "light"},
    {"mark live whitewater", "living specks"},
    {"particle bounds", "survey"},
    {"particle statistics", "survey"},
    {"pressure statistics", "survey pressure"},
    {"river outflow limits", "river shares"},
    {"river wave speed", "river pace"},
    {"solids", "dry"},
    {"sources and drains", "springs and drains"},
    {"transmission", "clear"},
    {"update scene", "place"},
    {"visibility", "sight"},
    {"wall terms", "touch walls"},
    {"water", "wet"}};

constexpr std::string_view json_key_of_stage(std::string_view name) {
    for (const auto& [stage, key] : stage_json_keys) {
        if (stage == name) return key;
    }
    return name;
}

}  // namespace decant
