#include "surface/builder.hpp"

#include "sim/core/error.hpp"
#include "sim/core/suggest.hpp"

namespace decant {

SurfaceKind surface_kind_named(std::string_view name) {
    const auto* found = std::ranges::find(surface_kind_names, name);
    if (found == surface_kind_names.end()) {
        throw InputError("unknown surface builder \"" + std::string(name) + "\"; " + suggest(name, surface_kind_names));
    }
    return static_cast<SurfaceKind>(found - surface_kind_names.begin());
}

std::unique_ptr<SurfaceBuilder> make_surface_builder(SurfaceKind kind, Backend backend) {
    if (const auto problem = why_unavailable(backend)) throw std::runtime_error(*problem);
    if (kind == SurfaceKind::height_field) return DECANT_DISPATCH(backend, make_height_field());
    if (kind == SurfaceKind::screen_space) return DECANT_DISPATCH(backend, make_screen_space());
    return DECANT_DISPATCH(backend, make_marching_cubes());
}

}  // namespace decant
