// Compares a back end with the CPU, times both, and writes all that a bug report needs.

#include <fmt/format.h>
#include <sys/utsname.h>

#include "apps/commands/options.hpp"
#include "render/output/similarity.hpp"
#include "render/raster/gl/headless_context.hpp"
#include "render/raster/gl/objects.hpp"
#include "render/raster/renderer.hpp"
#include "sim/files/io/files.hpp"
#include "sim/simulation.hpp"
#include "sim/solids/mass.hpp"
#include "sim/state/measure.hpp"
#include "surface/height_field/wave_mesh.hpp"
#include "surface/simulated.hpp"

namespace decant {
namespace {

class SelfTest {
public:
    explicit SelfTest(std::string report_path) : report_path_(std::move(report_path)) {}

    /// The file is written line by line, so that a crash leaves what led up to it.
    void say(const std::string& text) {
        fmt::print("{}", text);
        std::fflush(stdout);
        write_file(report_path_, report_ += text);
    }

    /// A failure of one part does not stop the others.
    template <class Part>
    void attempt(const std::string& title, const Part& part) {
        title_ = title;
        try {
            part();
        } catch (const std::exception& error) {
            ++failures;
            say(fmt::format("FAIL  {}: {}\n", title, error.what()));
        }
    }

    void run(Backend backend) {
        backend_ = backend;
        compare_particles("pillars", "solver.method=isph", 0.15);
        compare_particles("pillars", "solver.method=dfsph", 0.15);
        compare_particles("pillars", "solver.method=mueller", 0.03);
        compare_particles("honey", "liquid.spacing=0.003", 0.12);
        compare_particles("wheel", "liquid.preset=oil", 0.15);
        compare_particles("cocktail", "liquid.spacing=0.005", 0.15);
        compare_particles("sparkling", "liquid.fizz=4", 0.15);
        for (const char* name : {"shore", "river"}) attempt(name, [&] { compare_waves(name); });
        attempt("straw", [&] { compare_surfaces(); });
        for (const char* name : {"straw", "pond"}) attempt(name, [&] { compare_pictures(name); });
        // A real GPU is worth timing at the sizes that it is for.
        const std::vector<float> spacings_m =
            backend == Backend::cuda ? std::vector{0.004F, 0.00126F, 0.00058F} : std::vector{0.004F};
        for (const float spacing : spacings_m) attempt("timing", [&] { time_steps(spacing); });
    }

    int failures = 0;

private:
    /// `seconds` is short, so that rounding differences have not yet grown chaotically.
    void compare_particles(const std::string& name, const std::string& setting, double seconds) {
        attempt(name + ", " + setting, [&] {
            const Scene scene = load_scene(name, {setting}).scene;
            Simulation reference(scene, Backend::cpu);
            Simulation other(scene, backend_);
            const auto measured = [&](Simulation& simulation) {
                simulation.advance_to(seconds);
                return measure(scene, simulation.particles(), simulation.poses());
            };
            const Measurements expected = measured(reference);
            const Measurements found = measured(other);
            check("particles", other.view().count, reference.view().count, 0);
            check("potential energy", found.potential_energy, expected.potential_energy, 0.005);
            check("kinetic energy", found.kinetic_energy, expected.kinetic_energy, 0.05);
            if (const size_t bubbles = reference.whitewater().size())
                check("whitewater", static_cast<double>(other.whitewater().size()), static_cast<double>(bubbles), 0.1);
        });
    }

    void compare_waves(const std::string& name) {
        const Scene scene = load_scene(name, {"liquid.spacing=0.4"}).scene;
        const auto volume_on = [&](Backend backend) {
            Simulation simulation(scene, backend);
            simulation.advance_to(0.5);
            return mass_properties(wave_mesh(*simulation.water()).mesh).volume;
        };
        check("volume", volume_on(backend_), volume_on(Backend::cpu), 0.005);
    }

    void compare_surfaces() {
        const Scene scene = load_scene("straw").scene;
        const Simulation simulation(scene, Backend::cpu);
        const SurfaceInput input = surface_input(simulation, View(scene_camera(scene), {640, 360}), {});
        for (const std::string_view name : surface_kind_names) {
            const auto area_on = [&](Backend backend) {
                return mass_properties(make_surface_builder(surface_kind_named(name), backend)->build(input).mesh).area;
            };
            check(fmt::format("area of {}", name), area_on(backend_), area_on(Backend::cpu), 0.005);
        }
    }

    void compare_pictures(const std::string& name) {
        std::optional<gl::HeadlessContext> context;
        try {
            context.emplace();
        } catch (const UnavailableError&) {
            return say(fmt::format("none  {}: no picture, since there is no OpenGL\n", name));
        }
        const Scene scene = load_scene(name).scene;
        const SimulationState state = Simulation(scene, Backend::cpu).state();
        const View view(scene_camera(scene), {240, 135});
        const auto picture_on = [&](Backend backend) {
            const Simulation simulation(scene, backend, state);
            const Surface surface = surface_of(simulation, *make_surface_builder(SurfaceKind::marching_cubes, backend),
                                               view, {.stays_on_device = true}, false);
            return Renderer(scene, Quality::fast()).render({simulation.poses(), surface, view}, {1});
        };
        const long shared = gl::shared_uploads;
        const Image found = picture_on(backend_);
        check(gl::shared_uploads > shared ? "SSIM of a picture, by interop" : "SSIM of a picture, by way of the host",
              structural_similarity(found, picture_on(Backend::cpu), ivec2(0), view.size), 1, 0.01);
    }

    void time_steps(float spacing) {
        constexpr int steps = 20;
        Simulation simulation(load_scene("pour", {fmt::format("liquid.spacing={}", spacing)}).scene, backend_);
        const auto milliseconds_per_step = [&] {
            const int64_t end = simulation.totals().steps + steps;
            const Stopwatch stopwatch;
            simulation.advance_to(simulation.time() + 1, [&] { return simulation.totals().steps == end; });
            return 1e3 * stopwatch.seconds() / steps;
        };
        milliseconds_per_step();  // the first steps allocate, and build graphs
        say(fmt::format("time  a step of {} particles: {:.3f} ms\n", simulation.view().count, milliseconds_per_step()));
        const Profile profile;
        milliseconds_per_step();
        for (const auto& [name, stage] : profile.stages())
            say(fmt::format("        {:<24}{:9.3f} ms, launched alone\n", name, 1e3 * stage.seconds / steps));
    }

    void check(const std::string& quantity, double found, double expected, double tolerance) {
        const bool agrees = std::abs(found - expected) <= tolerance * std::abs(expected);
        failures += agrees ? 0 : 1;
        say(fmt::format("{:<5} {:<58}{:.6g} against {:.6g}\n", agrees ? "ok" : "FAIL", title_ + ": " + quantity, found,
                        expected));
    }

    std::string report_path_;
    std::string report_;
    std::string title_;
    Backend backend_ = Backend::cpu;
};

}  // namespace

int self_test_command(const CommonOptions& common, const std::string& report_path) {
    const std::string name = common.backend == "auto" ? "cuda" : common.backend;
    std::optional<Backend> backend;
    std::string problem;
    try {
        backend = choose_backend(name);
    } catch (const UnavailableError& error) {
        problem = error.what();
    }
    SelfTest test(report_path);
    utsname system{};
    uname(&system);
    test.say(fmt::format("{}  {:<10}{} {} on {}, compiled by {}\n", describe_machine(), "system", system.sysname,
                         system.release, system.machine, __VERSION__));
    if (backend) test.run(*backend);
    const bool agrees = backend && test.failures == 0;
    test.say(backend ? fmt::format("{} {} with cpu\n", name, agrees ? "agrees" : "does not agree") : "");
    if (!backend) test.say("nothing was compared\n");
    fmt::print("The report is {}\n", std::filesystem::absolute(report_path).string());
    if (!backend) throw UnavailableError(problem);
    return agrees ? 0 : 1;
}

}  // namespace decant
