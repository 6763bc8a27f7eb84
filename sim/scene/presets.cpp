#include "sim/scene/presets.hpp"

#include "sim/core/error.hpp"

namespace decant {
namespace {

const std::vector<Liquid>& presets() {
    static const std::vector<Liquid> liquids = {
        {},
        {.preset = "wine",
         .density = 990,
         .viscosity = 0.0015F,
         .surface_tension = 0.047F,
         .contact_angle = 60,
         .refractive_index = 1.345F,
         .absorption = {22, 190, 130}},
        {.preset = "milk",
         .density = 1030,
         .viscosity = 0.002F,
         .surface_tension = 0.045F,
         .contact_angle = 65,
         .refractive_index = 1.35F,
         .absorption = {1.1F, 2.4F, 14},
         .scattering = {2500, 3200, 3800}},
        {.preset = "oil",
         .density = 915,
         .viscosity = 0.08F,
         .surface_tension = 0.032F,
         .contact_angle = 40,
         .refractive_index = 1.47F,
         .absorption = {5, 7, 70},
         .family = "oily"},
        {.preset = "honey",
         .density = 1420,
         .viscosity = 10,
         .surface_tension = 0.055F,
         .contact_angle = 60,
         .refractive_index = 1.49F,
         .absorption = {4, 24, 130}},
        {.preset = "sparkling", .froth = 1, .fizz = 1},
        {.preset = "sea",
         .density = 1025,
         .refractive_index = 1.34F,
         .absorption = {0.35F, 0.065F, 0.04F},
         .scattering = {0.006F, 0.0105F, 0.011F},
         .froth = 1},
        {.preset = "tea", .surface_tension = 0.065F, .absorption = {7, 27, 95}},
        {.preset = "ink", .density = 1005, .absorption = {900, 600, 90}},
        {.preset = "vinegar", .density = 1050, .surface_tension = 0.055F, .absorption = {28, 95, 150}},
        {.preset = "juice",
         .density = 1045,
         .viscosity = 0.004F,
         .surface_tension = 0.05F,
         .contact_angle = 65,
         .refractive_index = 1.35F,
         .absorption = {0.6F, 32, 700},
         .scattering = {420, 420, 420}},
        {.preset = "grenadine",
         .density = 1220,
         .viscosity = 0.03F,
         .surface_tension = 0.065F,
         .refractive_index = 1.42F,
         .absorption = {4, 330, 220}},
        {.preset = "beer",
         .density = 1010,
         .viscosity = 0.0015F,
         .surface_tension = 0.043F,
         .contact_angle = 60,
         .refractive_index = 1.34F,
         .absorption = {1.2F, 15, 90},
         .froth = 1,
         .fizz = 0.5F},
        {.preset = "foam",
         .density = 250,
         .viscosity = 0.02F,
         .surface_tension = 0.018F,
         .refractive_index = 1.08F,
         .absorption = {0.3F, 2.5F, 16},
         .scattering = {1500, 1500, 1500},
         .family = "foam",
         .lifetime = 100},
        {.preset = "mercury",
         .density = 13534,
         .viscosity = 0.0015F,
         .surface_tension = 0.485F,
         .contact_angle = 140,
         .refractive_index = 3,
         .absorption = {2000, 2000, 1900},
         .scattering = {4000, 4000, 4000},
         .reflectance = 0.78F,
         .family = "metallic"},
    };
    return liquids;
}

}  // namespace

std::vector<std::string_view> preset_names() {
    std::vector<std::string_view> names;
    for (const Liquid& liquid : presets()) names.emplace_back(liquid.preset);
    return names;
}

Liquid liquid_preset(std::string_view name, float spacing) {
    for (Liquid liquid : presets()) {
        liquid.spacing = spacing;
        if (liquid.preset == name) return liquid;
    }
    throw InputError("unknown liquid preset \"" + std::string(name) + "\"");
}

}  // namespace decant
