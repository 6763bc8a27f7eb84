// What a GPU back end keeps on its device must reach OpenGL whole, with CUDA's interop or without.

#include <future>
#include <regex>

#include "render/raster/gl/headless_context.hpp"
#include "render/raster/gl/program.hpp"
#include "render/raster/renderer.hpp"
#include "render/scene/liquid_mesh.hpp"
#include "render/scene/particle_sprites.hpp"
#include "sim/compute/emulation/machine.hpp"
#include "sim/compute/emulation/traffic.hpp"
#include "surface/simulated.hpp"
#include "tests/support.hpp"

namespace decant {

const std::map<std::string_view, std::string_view>& shader_files();

namespace {

struct Case {
    const char* scene;
    const char* spacing;
    SurfaceKind surface = SurfaceKind::marching_cubes;
    DisplayMode mode = DisplayMode::surface;
    std::vector<std::string> settings{};
    bool shows_wetness = false;  ///< wet patches go by way of the host
};

class Interop : public testing::Test {
protected:
    void TearDown() override { emulated::plug_in(""); }

    /// A thread that draws keeps device memory until it ends, which later tests' small cards would lack.
    static void expect_the_cpus_picture(const Case& shown, const std::vector<std::string>& machines) {
        std::async(std::launch::async, [&] { compare_pictures(shown, machines); }).get();
    }

    static void compare_pictures(const Case& shown, const std::vector<std::string>& machines) {
        SCOPED_TRACE(shown.scene);
        std::vector<std::string> settings = shown.settings;
        settings.push_back(std::string("liquid.spacing=") + shown.spacing);
        const Scene scene = load_scene(shown.scene, settings).scene;
        Simulation source(scene, Backend::cpu);
        source.advance_to(0.3);
        const bool has_card = test_backend() == Backend::cuda;  // the context goes to the card that this tries
        const gl::HeadlessContext context;
        const Image expected = picture_on(Backend::cpu, source, shown);
        if (has_card) {
            const long shared = gl::shared_uploads;
            expect_alike(picture_on(Backend::cuda, source, shown), expected, "the real card");
            EXPECT_GT(gl::shared_uploads, shared) << "nothing went by interop";
        }
        for (const std::string& machine : machines) {
            emulated::plug_in(machine);
            const long refused = gl::refused_uploads;
            const Image found = picture_on(Backend::emulated, source, shown);
            expect_alike(found, expected, machine);
            EXPECT_EQ(gl::refused_uploads > refused, machine != "sound") << machine;
            EXPECT_EQ(emulated::traffic().mapped_buffers > 0, machine == "sound") << machine;
            if (machine != "sound") continue;
            EXPECT_NO_THROW(wait_for(Backend::emulated)) << "no rule of the interop was broken";
            if (shown.shows_wetness) continue;
            EXPECT_LT(emulated::traffic().bytes_to_host, 80'000) << "only summaries come to the host";
        }
    }

    static void expect_alike(const Image& found, const Image& expected, const std::string& machine) {
        int differing = 0;
        for (size_t k = 0; k < found.pixels.size(); ++k)
            differing += distance(vec3(found.pixels[k]), vec3(expected.pixels[k])) > 8 ? 1 : 0;
        EXPECT_LT(differing, found.pixels.size() / 500) << machine;
    }

    /// A coarse mesh is drawn first, so that the buffers must grow.
    static Image picture_on(Backend backend, const Simulation& source, const Case& shown) {
        const Simulation simulation(source.scene(), backend, source.state());
        const View view(scene_camera(source.scene()), {160, 120});
        const auto builder = make_surface_builder(shown.surface, backend);
        const std::vector<Pose> poses = simulation.poses();
        Quality quality = Quality::fast();
        quality.shows_wetness = shown.shows_wetness;
        Renderer renderer(source.scene(), quality);
        Image image;
        for (const float cell_size : {1.0F, 0.6F}) {
            emulated::traffic() = {};
            const Surface surface =
                surface_of(simulation, *builder, view, {.cell_size = cell_size, .stays_on_device = true}, false);
            Frame frame{poses, surface, view};
            vec2 range(0);
            Resident<ParticleSprite> sprites;
            if (shown.mode != DisplayMode::surface)
                frame.sprites = &(sprites = sprites_of(simulation.view(), source.scene(), shown.mode, range));
            image = renderer.render(frame, {1});
        }
        return image;
    }
};

TEST_F(Interop, MeshesOfEveryBuilderArrive) {
    expect_the_cpus_picture({"straw", "0.005"}, {"sound", "no-interop", "no-mapping"});
    expect_the_cpus_picture({"straw", "0.005", SurfaceKind::height_field}, {"sound"});
    expect_the_cpus_picture({"straw", "0.005", SurfaceKind::screen_space}, {"sound"});
}

TEST_F(Interop, ParticlesArrive) {
    expect_the_cpus_picture({"pour", "0.006", SurfaceKind::height_field, DisplayMode::pressure},
                            {"sound", "no-interop"});
    expect_the_cpus_picture({"cocktail", "0.007", SurfaceKind::height_field, DisplayMode::density}, {"sound"});
}

TEST_F(Interop, ASpillWetsTheTableAndWidensIt) {
    const std::vector<std::string> settings = {
        R"(blocks=[{"min": [-0.03, 0, 0.06], "max": [0.03, 0.02, 0.12], "velocity": [0, 0, -0.2]},
                   {"min": [0.1, 0, -0.12], "max": [0.16, 0.02, -0.08], "velocity": [0, 0, -2]}])"};
    expect_the_cpus_picture({"pour", "0.006", SurfaceKind::marching_cubes, DisplayMode::surface, settings, true},
                            {"sound"});
}

TEST_F(Interop, AnEyeMayBeInTheLiquid) {
    const std::vector<std::string> settings = {"camera.position=[0.015, 0.03, 0.01]", "camera.target=[0, 0.05, -0.1]"};
    expect_the_cpus_picture({"straw", "0.005", SurfaceKind::marching_cubes, DisplayMode::surface, settings}, {"sound"});
    expect_the_cpus_picture({"straw", "0.005", SurfaceKind::screen_space, DisplayMode::surface, settings}, {"sound"});
}

TEST_F(Interop, OpenWaterArrives) {
    expect_the_cpus_picture({"underwater", "0.5"}, {"sound", "no-mapping"});
    expect_the_cpus_picture({"river", "0.4"}, {"sound"});
}

TEST(Shaders, AreAsciiAndKeepToTheSixteenSamplersOfOpenGl33) {
    const std::regex sampler("uniform [iu]?sampler");
    for (const auto& [file, text] : shader_files()) {
        const std::string source = gl::shader_source(file, "");
        EXPECT_TRUE(std::ranges::all_of(source, [](unsigned char letter) { return letter < 128; })) << file;
        EXPECT_LE(std::distance(std::sregex_iterator(source.begin(), source.end(), sampler), {}), 16) << file;
    }
}

}  // namespace
}  // namespace decant
