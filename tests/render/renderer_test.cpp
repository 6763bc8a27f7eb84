#include "render/renderer.hpp"

#include "render/gl/headless_context.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

const ivec2 size(320, 240);

Image photograph(const std::string& keys, SurfaceKind kind = SurfaceKind::marching_cubes) {
    const gl::HeadlessContext context;
    const Simulation simulation(scene_of(keys), Backend::cpu);
    const View view(scene_camera(simulation.scene()), size);
    const Surface surface =
        make_surface_builder(kind, Backend::cpu)->build({simulation.view(), simulation.solids(), {0, 1, 0}, view});
    return Renderer(simulation.scene(), Quality::fine()).photograph({simulation.poses(), surface, view}, 1);
}

vec3 middle_of(const Image& image) { return image.pixels[size.x * (size.y / 2) + size.x / 2]; }

/// Of the magenta pixels, from the image's centre, with y down.
vec2 marker_in(const Image& image) {
    vec2 sum(0);
    float count = 0;
    for (int k = 0; k < size.x * size.y; ++k) {
        if (std::min(image.pixels[k].r, image.pixels[k].b) - image.pixels[k].g < 64) continue;
        sum += vec2(ivec2(k % size.x, k / size.x)) + 0.5F;
        ++count;
    }
    return sum / count - vec2(size) / 2.0F;
}

TEST(Renderer, AnUnlitBodyHasItsOwnColourOnPlainGrey) {
    const Image image =
        photograph(R"("environment": "plain", "bodies": [{"material": "unlit", "color": [0.2, 0.4, 0.8]}])");
    EXPECT_LE(distance(middle_of(image), vec3(51, 102, 204)), 1);
    EXPECT_LE(distance(vec3(image.pixels[0]), vec3(127.5F)), 1);
}

TEST(Renderer, ASunkenMarkerAppearsWhereSnellPutsIt) {
    // The eye looks at the surface at 45°, and the ray goes on at 32.04°: 0.0626 m forward for 0.1 m down.
    for (const SurfaceKind kind : {SurfaceKind::height_field, SurfaceKind::marching_cubes, SurfaceKind::screen_space}) {
        const vec2 marker = marker_in(photograph(R"("environment": "plain", "liquid": {"spacing": 0.01}, "bodies": [
            {"shape": {"type": "tank", "size": [0.2, 0.13, 0.25]}, "fill": 0.006},
            {"shape": {"type": "sphere", "radius": 0.01}, "position": [0, 0.02, -0.0626], "material": "unlit", "color": [1, 0, 1]}],
            "camera": {"position": [0, 0.42, 0.3], "target": [0, 0.12, 0]})",
                                                 kind));
        EXPECT_LT(length(marker), 2) << static_cast<int>(kind);  // unrefracted, it would be 19 pixels off
    }
}

TEST(Renderer, AFullGlassSwapsLeftAndRightAndAnEmptyOneDoesNot) {
    const auto marker_x = [](const std::string& fill) {
        return marker_in(
                   photograph(
                       R"("environment": "plain", "bodies": [{"shape": {"type": "glass"}, "material": "glass", "fill": )" +
                       fill + R"(},
            {"shape": {"type": "sphere", "radius": 0.01}, "position": [0.02, 0.045, -0.25], "material": "unlit", "color": [1, 0, 1]}],
            "camera": {"position": [0, 0.045, 0.4], "target": [0, 0.045, 0]})"))
            .x;
    };
    EXPECT_GT(marker_x("0"), 5);
    EXPECT_LT(marker_x("3.5e-4"), -3);
}

TEST(Renderer, AbsorptionFollowsBeerAndLambert) {
    const vec3 colour = middle_of(photograph(
        R"("environment": "plain", "liquid": {"spacing": 0.01, "refractive_index": 1, "absorption": [0, 10, 1000]},
        "blocks": [{"min": [-0.05, -0.05, -0.05], "max": [0.05, 0.05, 0.05]}], "camera": {"position": [0, 0, 0.5], "target": [0, 0, 0]})"));
    EXPECT_LE(distance(colour, vec3(127.5F, 79.3F, 0)), 3);  // mid-grey, 1/e of it, and none
}

}  // namespace
}  // namespace decant
