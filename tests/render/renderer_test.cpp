// What both renderers must show, against closed forms.

#include "render/raster/renderer.hpp"

#include <glm/gtc/color_space.hpp>

#include "render/optics/optics.hpp"
#include "render/path_tracer/path_tracer.hpp"
#include "render/raster/gl/headless_context.hpp"
#include "sim/files/io/files.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

const ivec2 size(320, 240);
constexpr float mid_grey = 0.214F;

class Picture : public testing::TestWithParam<std::string> {
protected:
    static bool uses_path_tracer() { return GetParam() == "raytrace"; }

    static Image render(const std::string& keys, SurfaceKind kind = SurfaceKind::marching_cubes) {
        const Simulation simulation(scene_of(keys), test_backend());
        const View view(scene_camera(simulation.scene()), size);
        Surface surface = make_surface_builder(kind, test_backend())
                              ->build({simulation.view(), simulation.solids(), {0, 1, 0}, view});
        if (simulation.particles().liquid_count > 1)
            surface.mixture = std::make_shared<MixtureGrid>(simulation.scene(), simulation.particles(), 0.8F);
        return draw(simulation, surface);
    }

    static Image draw(const Simulation& simulation, const Surface& surface) {
        const View view(scene_camera(simulation.scene()), size);
        const std::vector<Pose> poses = simulation.poses();
        if (uses_path_tracer())
            return PathTracer(simulation.scene())
                .render({poses, surface, view}, 9, Denoiser::none)
                .tone_mapped(simulation.scene());
        const gl::HeadlessContext context;
        return Renderer(simulation.scene(), Quality::fine()).render({poses, surface, view}, {1});
    }
};

/// The mean linear colour within `reach` pixels of the centre along each axis.
vec3 middle_of(const Image& image, int reach = 10) {
    dvec3 sum(0);
    for (int y = size.y / 2 - reach; y < size.y / 2 + reach; ++y) {
        for (int x = size.x / 2 - reach; x < size.x / 2 + reach; ++x)
            sum += convertSRGBToLinear(vec3(image.pixels[y * size.x + x]) / 255.0F);
    }
    return sum / (4.0 * reach * reach);
}

/// The centroid of the pixels in which `channel` is well above green, from the image's centre, with y down.
vec2 marker_in(const Image& image, int channel = 0) {
    vec2 sum(0);
    float count = 0;
    for (int k = 0; k < size.x * size.y; ++k) {
        if (image.pixels[k][channel] - image.pixels[k].g < 100) continue;
        sum += vec2(ivec2(k % size.x, k / size.x)) + 0.5F;
        ++count;
    }
    return sum / count - vec2(size) / 2.0F;
}

/// The eye's axis meets the surface at 45°, and goes on at 32.04°: 0.0626 m forward for 0.1 m down.
const std::string pool_with_marker = R"("environment": "plain", "liquid": {"spacing": 0.01}, "bodies": [
    {"shape": {"type": "tank", "size": [0.2, 0.13, 0.25]}, "fill": 0.006, "color": [0, 0, 0]},
    {"shape": {"type": "sphere", "radius": 0.01}, "position": [0, 0.02, -0.0626], "material": "unlit", "color": [1, 0, 1]}],
    "camera": {"position": [0, 0.42, 0.3], "target": [0, 0.12, 0]})";

TEST_P(Picture, AnUnlitBodyHasItsOwnColourOnPlainGrey) {
    const Image image =
        render(R"("environment": "plain", "bodies": [{"material": "unlit", "color": [0.2, 0.4, 0.8]}])");
    EXPECT_LE(distance(vec3(image.pixels[size.x * (size.y + 1) / 2]), vec3(51, 102, 204)), 1);
    EXPECT_LE(distance(vec3(image.pixels[0]), vec3(127.5F)), 1);
}

TEST_P(Picture, AnUnlitBodyKeepsItsColourThroughTheStudiosFilmicCurve) {
    const Image image = render(R"("bodies": [{"material": "unlit", "color": [0.2, 0.4, 0.8]}])");
    EXPECT_LE(distance(vec3(image.pixels[size.x * (size.y + 1) / 2]), vec3(51, 102, 204)), 1);
}

TEST_P(Picture, TheStudiosTableEndsBehindTheScene) {
    const auto redness = [](const std::string& target) {
        const vec3 colour = middle_of(render(R"("bodies": [{"shape": {"type": "tank"}, "position": [0, 0.003, 0]},
            {"shape": {"type": "plane"}, "color": [1, 0, 0]}],
            "camera": {"position": [0.2, 0.5, 0], "fov": 10, "target": )" +
                                             target + "}"));
        return colour.r - colour.g;
    };
    EXPECT_GT(redness("[0.2, 0, -0.08]"), 0.3);
    EXPECT_LT(redness("[0.2, 0, -0.16]"), 0.01);
}

TEST_P(Picture, ABlockShadesTheFloorAtItsFoot) {
    // This side faces the key light, so only the light from all round is hidden. The block is too dark to return any.
    const auto light_at = [](const std::string& x) {
        return middle_of(
                   render(R"("environment": "plain", "bodies": [{"shape": {"type": "plane"}, "color": [0.5, 0.5, 0.5]},
            {"position": [0, 0.05, 0], "color": [0, 0, 0]}],
            "camera": {"position": [-0.2, 0.3, 0], "fov": 3, "target": [)" +
                          x + ", 0, 0]}"))
                   .g /
               mid_grey;
    };
    // A wall hides up to half of the sky.
    EXPECT_NEAR((light_at("-0.14") - light_at("-0.056")) / mid_grey, 0.35, 0.15);
}

TEST_P(Picture, ASunkenMarkerAppearsWhereSnellPutsIt) {
    for (const SurfaceKind kind : {SurfaceKind::height_field, SurfaceKind::marching_cubes, SurfaceKind::screen_space}) {
        EXPECT_LT(length(marker_in(render(pool_with_marker, kind))), 2) << static_cast<int>(kind);
    }
    if (uses_path_tracer()) return;
    EXPECT_LT(length(marker_in(render(pool_with_marker + R"(, "render": {"refraction": "traced"})"))), 2);
    EXPECT_GT(length(marker_in(render(pool_with_marker + R"(, "render": {"refraction": "screen-offset"})"))), 15);
}

TEST_P(Picture, DispersionBendsBlueMoreThanRed) {
    const Image image = render(pool_with_marker + R"(, "render": {"dispersion": 20})");
    // The indices are 1.274 and 1.392, which move the marker by 7.8 mm or 4.3 pixels.
    EXPECT_NEAR(marker_in(image, 0).y - marker_in(image, 2).y, 4.3, 1);
}

TEST_P(Picture, AFullGlassSwapsLeftAndRightAndAnEmptyOneDoesNot) {
    const auto marker_x = [](const std::string& fill) {
        return marker_in(
                   render(
                       R"("environment": "plain", "bodies": [{"shape": {"type": "glass"}, "material": "glass", "fill": )" +
                       fill + R"(},
            {"shape": {"type": "sphere", "radius": 0.01}, "position": [0.02, 0.045, -0.25], "material": "unlit", "color": [1, 0, 1]}],
            "camera": {"position": [0, 0.045, 0.4], "target": [0, 0.045, 0]})"))
            .x;
    };
    EXPECT_GT(marker_x("0"), 5);
    EXPECT_LT(marker_x("3.5e-4"), -3);
}

TEST_P(Picture, AbsorptionFollowsBeerAndLambert) {
    const vec3 colour = middle_of(render(
        R"("environment": "plain", "liquid": {"spacing": 0.01, "refractive_index": 1, "absorption": [0, 10, 1000]},
        "blocks": [{"min": [-0.05, -0.05, -0.05], "max": [0.05, 0.05, 0.05]}], "camera": {"position": [0, 0, 0.5], "target": [0, 0, 0]})"));
    EXPECT_LE(distance(colour, mid_grey * vec3(1, std::exp(-1.0F), 0)), 0.005);
}

TEST_P(Picture, AnOpaqueLiquidHasFresnelReflectance) {
    const vec3 colour =
        middle_of(render(R"("environment": "plain", "liquid": {"spacing": 0.01, "absorption": [1e4, 1e4, 1e4]},
        "blocks": [{"min": [-0.15, -0.05, -0.15], "max": [0.15, 0, 0.15]}],
        "camera": {"position": [0, 0.342, 0.940], "target": [0, 0, 0], "fov": 3})"),
                  40);
    EXPECT_NEAR(colour.g / mid_grey, 0.1335, 0.012);  // at 70°
}

TEST_P(Picture, TotalInternalReflectionBeginsAtTheCriticalAngle) {
    const auto redness = [](const std::string& target) {
        const vec3 colour = middle_of(render(R"("environment": "plain", "liquid": {"spacing": 0.01},
            "bodies": [{"shape": {"type": "plane"}, "material": "unlit", "color": [1, 0, 0]}],
            "blocks": [{"min": [-0.05, 0, -0.3], "max": [0.05, 0.08, 0.05]}],
            "camera": {"position": [0, 0.04, 0], "fov": 10, "target": )" +
                                             target + "}"));
        return colour.r - colour.g;
    };
    EXPECT_LT(redness("[0, 0.08, -0.023]"), 0.1);  // 30° from the vertical
    EXPECT_GT(redness("[0, 0.08, -0.069]"), 0.7);  // 60°
}

/// The radiance of a slab over that of the grey sky that it mirrors, seen at 70° from its normal.
vec3 reflectance_at_70_degrees(const std::function<Image(const std::string&)>& render, const std::string& surface) {
    return middle_of(
               render(
                   R"("environment": "plain", "bodies": [{"shape": {"size": [1, 0.1, 1]}, "position": [0, -0.05, 0], )" +
                   surface + R"(}],
        "camera": {"position": [0, 0.342, 0.940], "target": [0, 0, 0], "fov": 3})"),
               40) /
           mid_grey;
}

TEST_P(Picture, MetalFollowsSchlickAndGlossFollowsFresnel) {
    const auto draw = [](const std::string& keys) { return render(keys); };
    const vec3 metal = reflectance_at_70_degrees(draw, R"("material": "metal", "color": [1, 0, 0])");
    EXPECT_NEAR(metal.r, 1, 0.02);
    EXPECT_NEAR(metal.g, std::pow(1 - 0.342, 5), 0.01);
    EXPECT_NEAR(reflectance_at_70_degrees(draw, R"("material": "glossy", "color": [0, 0, 0])").g, 0.171, 0.01);
}

TEST_P(Picture, AMatteFloorHasLambertianRadiance) {
    const vec3 colour = middle_of(
        render(R"("environment": "plain", "bodies": [{"shape": {"type": "plane"}, "color": [0.5, 0.5, 0.5]}])"));
    const Lighting lighting(scene_of(R"("environment": "plain")"));
    EXPECT_NEAR(colour.g / (mid_grey * (mid_grey + lighting.key_light.g * lighting.toward_key.y)), 1, 0.02);
}

TEST_P(Picture, TilesHavePaleJointsEvery25Millimetres) {
    // A pixel is half a millimetre wide.
    const Image image =
        render(R"("environment": "plain", "camera": {"position": [0, 0, 1], "target": [0, 0, 0], "fov": 6.867},
        "bodies": [{"shape": {"size": [0.3, 0.3, 0.1]}, "position": [0, 0, -0.05], "material": "tiles", "color": [0.1, 0.1, 0.1]}])");
    const auto level = [&](int x, int y) { return image.pixels[(size.y / 2 + y) * size.x + size.x / 2 + x].g; };
    for (const int joint : {-75, -25, 25, 75}) {
        EXPECT_GT(level(joint, 0), 2 * level(joint + 5, 0)) << joint;
        EXPECT_GT(level(0, joint), 2 * level(0, joint - 5)) << joint;
    }
}

/// Two layers of 6 cm in a tank. The upper one does not bend light.
std::string layers_of(const std::string& lower, const std::string& bodies,
                      const std::string& upper_absorption = "[0, 0, 0]") {
    return R"("environment": "plain", "liquid": {"spacing": 0.01, "refractive_index": 1, "absorption": )" +
           upper_absorption + R"(}, "liquids": {"lower": {)" + lower + R"(}},
        "blocks": [{"min": [-0.1, 0, -0.15], "max": [0.1, 0.06, 0.15], "liquid": "lower"},
                   {"min": [-0.1, 0.06, -0.15], "max": [0.1, 0.12, 0.15]}],
        "bodies": [{"shape": {"type": "tank", "size": [0.2, 0.13, 0.3]}, )" +
           bodies;
}

TEST_P(Picture, AbsorptionIsSummedThroughTheLayers) {
    const std::string over_white_floor = R"("material": "unlit", "color": [0.8, 0.8, 0.8]}],
        "camera": {"position": [0, 1, 0.01], "target": [0, 0, 0], "fov": 10})";
    const float floor = glm::convertSRGBToLinear(vec3(0.8F)).r;
    for (const SurfaceKind kind : {SurfaceKind::marching_cubes, SurfaceKind::height_field, SurfaceKind::screen_space}) {
        for (const std::string family : {"aqueous", "oily"}) {
            const std::string lower = R"("refractive_index": 1, "absorption": [20, 5, 0], "family": ")" + family + '"';
            const vec3 seen = middle_of(render(layers_of(lower, over_white_floor), kind)) / floor;
            EXPECT_LT(distance(seen, exp(-0.06F * vec3(20, 5, 0))), 0.04) << family << static_cast<int>(kind);
        }
    }
}

TEST_P(Picture, AnInterfaceRefractsBySnellsLaw) {
    // The eye's axis meets the interface at 45°, and goes on at 28.13°: 0.0214 m forward for 0.04 m down.
    const Image image = render(layers_of(R"("refractive_index": 1.5, "family": "oily")", R"("color": [0, 0, 0]},
        {"shape": {"type": "sphere", "radius": 0.01}, "position": [0, 0.02, -0.0214], "material": "unlit", "color": [1, 0, 1]}],
        "camera": {"position": [0, 0.36, 0.3], "target": [0, 0.06, 0], "fov": 15})"));
    // With no refraction it would be 26 pixels off.
    EXPECT_LT(length(marker_in(image)), 4);
}

TEST_P(Picture, MilkUnderTeaIsCloudyAndTakesItsColour) {
    const auto seen = [](const std::string& lower, const std::string& upper_absorption = "[0, 0, 0]") {
        const std::string over_black_floor = R"("color": [0, 0, 0]}],
            "camera": {"position": [0, 1, 0.01], "target": [0, 0, 0], "fov": 10})";
        return middle_of(render(layers_of(lower, over_black_floor, upper_absorption)));
    };
    const std::string milk = R"("preset": "milk", "refractive_index": 1)";
    EXPECT_LT(seen(R"("refractive_index": 1)").r, 0.01);
    const vec3 white = seen(milk);
    EXPECT_GT(white.b, 0.7 * mid_grey);
    const vec3 tinted = seen(milk, "[0, 0, 20]") / white;
    EXPECT_NEAR(tinted.r, 1, 0.08);
    // Real light crosses the upper layer twice. Here it does once, and the cloud's edge is tinted too.
    EXPECT_GT(tinted.b, std::exp(-20 * 2 * 0.06));
    EXPECT_LT(tinted.b, std::exp(-20 * 0.05));
}

TEST_P(Picture, StoneAndCliffsHaveGrainUpTheirFaces) {
    const auto roughness = [](const std::string& scene) {
        const Image image = render(R"("environment": "plain", )" + scene);
        float sum = 0;
        constexpr int rows = 60;
        const int middle = size.x / 2;
        for (int y = (size.y - rows) / 2; y < (size.y + rows) / 2; ++y) {
            const auto level = [&](int row) -> float { return image.pixels[row * size.x + middle].g; };
            sum += std::abs(level(y + 2) - level(y)) / level(y);
        }
        return sum / rows;
    };
    const auto block = [](const std::string& material) {
        return R"("camera": {"position": [0, 0, 1], "target": [0, 0, 0], "fov": 7},
            "bodies": [{"shape": {"size": [0.3, 0.3, 0.1]}, "material": ")" +
               material + R"("}])";
    };
    EXPECT_LT(roughness(block("matte")), 0.01);
    EXPECT_GT(roughness(block("stone")), 0.03);
    // The map alone would be stretched over a dozen pixels here.
    EXPECT_GT(roughness(R"("liquid": {"spacing": 0.2}, "waves": {"flow": "none", "level": -1, "size": [16, 8]},
        "render": {"refraction": "height-trace"}, "camera": {"position": [-4, 2.8, -0.2], "target": [-4, 2.8, -2], "fov": 30},
        "bodies": [{"shape": {"type": "terrain", "file": "bundled:gorge", "size": [16, 4, 11]}, "material": "land"}])"),
              0.025);
}

TEST_P(Picture, ACausticConservesEnergy) {
    // The camera looks straight down on the shadow of a weak lens of liquid, which hangs just out of its view.
    // A stronger lens would focus to a spot that the picture clips.
    const auto mean_light = [](const std::string& liquid, const std::string& settings = "") {
        const std::string lens = R"("liquid": {"spacing": 0.002, )" + liquid + R"(},
            "blocks": [{"min": [-0.008, 0.046, -0.008], "max": [0.008, 0.054, 0.008]}],)";
        return middle_of(
                   render((liquid.empty() ? "" : lens) + R"("environment": "plain", "render": {)" + settings + R"(},
            "camera": {"position": [0.0329, 0.3, 0.0277], "target": [0.0329, 0, 0.0276], "fov": 8},
            "bodies": [{"shape": {"type": "plane"}, "color": [0.4, 0.4, 0.4]}])"),
                   120)
            .g;
    };
    const float open = mean_light("");  // with no liquid, so that no photon carries this light
    const float shadowed = mean_light(R"("refractive_index": 1, "absorption": [1e5, 1e5, 1e5])");
    ASSERT_LT(shadowed, 0.92 * open);
    EXPECT_NEAR((mean_light(R"("refractive_index": 1.015)") - shadowed) / (open - shadowed), 1, 0.12);
    EXPECT_NEAR((mean_light(R"("refractive_index": 1.015)", R"("caustics": "both")") - shadowed) / (open - shadowed), 1,
                0.12);
}

TEST_P(Picture, AnHdrFileLightsTheScene) {
    // Its upper half has the radiance (0.5, 0.25, 0.125), and its lower half is black.
    std::string bytes = "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 64 +X 4\n";
    for (int k = 0; k < 4 * 64; ++k) bytes += k < 4 * 32 ? std::string("\x80\x40\x20\x80") : std::string(4, '\0');
    const std::string path = testing::TempDir() + "decant-" + GetParam() + ".hdr";
    write_file(path, bytes);
    const std::string keys =
        R"("bodies": [{"shape": {"type": "plane"}, "color": [1, 1, 1]}], "render": {"environment_file": ")" + path +
        "\"}";
    EXPECT_LT(distance(middle_of(render(keys)), vec3(0.5F, 0.25F, 0.125F)), 0.015);
    write_file(path, "not a picture");
    EXPECT_TRUE(contains_text(error_of([&] { render(keys); }), path));
    std::filesystem::remove(path);
    EXPECT_TRUE(contains_text(error_of([&] { scene_of(keys); }), "there is no file"));
}

TEST_P(Picture, AFloorIsDampAroundAPuddleButNotAroundAGlassOfWater) {
    // The mean light, over that with no vertex marked as lying on a wall.
    const auto darkening = [](const std::string& keys) {
        const Simulation simulation(
            scene_of(
                R"("environment": "plain", "camera": {"position": [-0.06, 0.1, 0], "fov": 6, "target": [-0.02, 0, 0]},
            "bodies": [{"shape": {"type": "plane"}, "color": [0.5, 0.5, 0.5]})" +
                keys),
            test_backend());
        Surface surface = make_surface_builder(SurfaceKind::marching_cubes, test_backend())
                              ->build({simulation.view(), simulation.solids()});
        const float damp = middle_of(draw(simulation, surface), 100).g;
        std::ranges::fill(surface.wetted, 0);
        return damp / middle_of(draw(simulation, surface), 100).g;
    };
    EXPECT_LT(darkening(R"(], "blocks": [{"min": [-0.02, 0, -0.02], "max": [0.02, 0.008, 0.02]}])"), 0.97);
    EXPECT_EQ(darkening(R"(, {"shape": {"type": "tank", "size": [0.032, 0.02, 0.032], "thickness": 0.003},
        "material": "glass", "position": [0, 0.003, 0], "fill": 1e-5}])"),
              1);
}

TEST_P(Picture, ASpillFarBehindTheSceneIsDrawn) {
    const auto light_at = [](float z) {
        const Simulation simulation(
            scene_of(R"("liquid": {"absorption": [1e4, 1e4, 1e4]}, "bodies": [{"shape": {"type": "plane"}},
            {"shape": {"type": "tank"}, "position": [0, 0.003, 0], "fill": 1e-5}],
            "camera": {"position": [0, 0.005, -0.2], "fov": 3, "target": [0, 0.004, -0.5]})"),
            test_backend());
        Surface drop{shape_mesh({.type = ShapeType::sphere, .radius = 0.004F, .profile = {}}), {}, {}};
        for (vec3& position : drop.mesh.positions) position += vec3(0, 0.004, z);
        return middle_of(draw(simulation, drop), 3).g;
    };
    EXPECT_LT(light_at(-0.5F) / light_at(0.5F), 0.1);
}

TEST(VirtualEye, ItServesASunkenObstacleAndAgreesWithTracing) {
    for (const std::string obstacle :
         {R"({"type": "sphere", "radius": 0.02})", R"({"type": "mesh", "file": "bundled:wheel.obj", "scale": 0.6})"}) {
        const Simulation simulation(scene_of(R"("environment": "plain", "liquid": {"spacing": 0.01}, "bodies": [
            {"shape": {"type": "tank", "size": [0.2, 0.13, 0.25]}, "fill": 0.006, "color": [0, 0, 0]},
            {"position": [0, 0.05, -0.04], "material": "unlit", "color": [1, 0, 1], "shape": )" +
                                             obstacle + R"(}],
            "camera": {"position": [0, 0.42, 0.3], "target": [0, 0.12, 0], "fov": 20})"),
                                    test_backend());
        const Surface surface = make_surface_builder(SurfaceKind::marching_cubes, test_backend())
                                    ->build({simulation.view(), simulation.solids()});
        const gl::HeadlessContext context;
        const auto draw = [&](Refraction refraction) {
            Scene scene = simulation.scene();
            scene.render.refraction = refraction;
            scene.render.tint_virtual_views = true;
            return Renderer(scene, Quality::fine())
                .render({simulation.poses(), surface, {scene_camera(scene), size}}, {1});
        };
        const Image traced = draw(Refraction::traced);
        const Image looked_up = draw(Refraction::virtual_eye);
        int both = 0;
        int either = 0;
        for (size_t k = 0; k < traced.pixels.size(); ++k) {
            const bool is_traced = traced.pixels[k].r > traced.pixels[k].g + 100;
            const bool is_served = looked_up.pixels[k].g > looked_up.pixels[k].r + 100;
            both += is_traced && is_served ? 1 : 0;
            either += is_traced || is_served ? 1 : 0;
        }
        EXPECT_GT(either, 1000);
        EXPECT_GT(both, 0.9 * either) << obstacle;
    }
}

TEST(WhitewaterSprites, ASunkenBubbleAppearsWhereSnellPutsIt) {
    const Simulation simulation(scene_of(R"("environment": "plain", "liquid": {"spacing": 0.01}, "bodies": [
        {"shape": {"type": "tank", "size": [0.2, 0.13, 0.25]}, "fill": 0.006, "color": [0, 0, 0]}],
        "camera": {"position": [0, 0.42, 0.3], "target": [0, 0.12, 0]})"),
                                test_backend());
    Surface surface = make_surface_builder(SurfaceKind::marching_cubes, test_backend())
                          ->build({simulation.view(), simulation.solids()});
    const gl::HeadlessContext context;
    Renderer renderer(simulation.scene(), Quality::fine());
    const auto draw = [&] {
        return renderer.render({simulation.poses(), surface, {scene_camera(simulation.scene()), size}}, {1});
    };
    const Image without = draw();
    // It is where the marker of `pool_with_marker` is.
    WhitewaterParticle& bubble = surface.whitewater.emplace_back();
    bubble.position = {0, 0.02F, -0.0626F};
    bubble.kind = WhitewaterKind::bubble;
    bubble.volume = ball_volume(0.003F);
    Image changed = draw();
    for (size_t k = 0; k < changed.pixels.size(); ++k)
        changed.pixels[k] = {changed.pixels[k] == without.pixels[k] ? 0 : 255, 0, 0};
    EXPECT_LT(length(marker_in(changed)), 2);
}

INSTANTIATE_TEST_SUITE_P(Both, Picture, testing::Values("raster", "raytrace"));

}  // namespace
}  // namespace decant
