#include <fmt/format.h>

#include "apps/commands/options.hpp"
#include "sim/simulation.hpp"
#include "sim/solids/mass.hpp"
#include "sim/state/measure.hpp"
#include "surface/height_field/wave_mesh.hpp"
#include "surface/simulated.hpp"

namespace decant {
namespace {

class Comparison {
public:
    explicit Comparison(Backend backend) : backend_(backend) {}

    /// `seconds` is short, so that rounding differences have not yet grown chaotically.
    void compare(const std::string& name, const std::string& setting, double seconds) {
        const Scene scene = load_scene(name, {setting}).scene;
        Simulation reference(scene, Backend::cpu);
        Simulation other(scene, backend_);
        const auto measured = [&](Simulation& simulation) {
            simulation.advance_to(seconds);
            return measure(scene, simulation.particles(), simulation.poses());
        };
        const Measurements expected = measured(reference);
        const Measurements found = measured(other);
        const std::string title = fmt::format("{}, {}: ", name, setting);
        check(title + "particles", other.view().count, reference.view().count, 0);
        check(title + "potential energy", found.potential_energy, expected.potential_energy, 0.005);
        check(title + "kinetic energy", found.kinetic_energy, expected.kinetic_energy, 0.05);
    }

    void compare_waves(const std::string& name) {
        const Scene scene = load_scene(name, {"liquid.spacing=0.4"}).scene;
        const auto volume_on = [&](Backend backend) {
            Simulation simulation(scene, backend);
            simulation.advance_to(0.5);
            return mass_properties(wave_mesh(*simulation.water()).mesh).volume;
        };
        check(name + ": volume", volume_on(backend_), volume_on(Backend::cpu), 0.005);
    }

    void compare_surfaces() {
        const Scene scene = load_scene("straw").scene;
        const Simulation simulation(scene, Backend::cpu);
        const SurfaceInput input = surface_input(simulation, View(scene_camera(scene), {640, 360}), {});
        for (const std::string_view name : surface_kind_names) {
            const auto area_on = [&](Backend backend) {
                return mass_properties(make_surface_builder(surface_kind_named(name), backend)->build(input).mesh).area;
            };
            check(fmt::format("{}: area", name), area_on(backend_), area_on(Backend::cpu), 0.005);
        }
    }

    int failures = 0;

private:
    void check(const std::string& title, double found, double expected, double tolerance) {
        const bool agrees = std::abs(found - expected) <= tolerance * std::abs(expected);
        failures += agrees ? 0 : 1;
        fmt::print("{:<5} {:<58}{:.6g} against {:.6g}\n", agrees ? "ok" : "FAIL", title, found, expected);
    }

    Backend backend_;
};

}  // namespace

int self_test_command(const CommonOptions& common) {
    const Backend backend = choose_backend(common.backend == "auto" ? "cuda" : common.backend);
    Comparison comparison(backend);
    comparison.compare("pillars", "solver.method=isph", 0.15);
    comparison.compare("pillars", "solver.method=dfsph", 0.15);
    comparison.compare("pillars", "solver.method=mueller", 0.03);
    comparison.compare("honey", "liquid.spacing=0.003", 0.12);
    comparison.compare("wheel", "liquid.preset=oil", 0.15);
    comparison.compare_waves("shore");
    comparison.compare_waves("river");
    comparison.compare_surfaces();
    fmt::print("{} {} with cpu\n", name_of(backend), comparison.failures == 0 ? "agrees" : "does not agree");
    return comparison.failures == 0 ? 0 : 1;
}

}  // namespace decant
