// The path tracer's lens, shutter and denoisers.

#include "render/path_tracer/open_image_denoise.hpp"
#include "render/path_tracer/path_tracer.hpp"
#include "surface/simulated.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

const ivec2 still_size(160, 120);

RadianceImage photograph(const std::string& keys, double time, int samples, Denoiser denoiser = Denoiser::none) {
    Simulation simulation(scene_of(keys), test_backend());
    simulation.advance_to(time);
    const View view(scene_camera(simulation.scene()), still_size);
    const auto builder = make_surface_builder(SurfaceKind::marching_cubes, test_backend());
    const Surface surface = surface_of(simulation, *builder, view, SurfaceSettings::fine(true));
    return PathTracer(simulation.scene())
        .render(
            {.poses = simulation.poses(), .liquid = surface, .view = view, .velocities = simulation.body_velocities()},
            samples, denoiser);
}

/// The variance along each axis of what is darker than plain grey, in square pixels. A blur adds its own to it.
vec2 spread_of(const RadianceImage& image) {
    double total = 0;
    glm::dvec2 sum(0);
    glm::dvec2 squares(0);
    for (int k = 0; k < still_size.x * still_size.y; ++k) {
        const double darkness = image.pixels[0].g - image.pixels[k].g;
        const glm::dvec2 place(ivec2(k % still_size.x, k / still_size.x));
        total += darkness;
        sum += darkness * place;
        squares += darkness * place * place;
    }
    return squares / total - sum * sum / squared(total);
}

/// It looks at the origin from 1 m away, where a pixel is 1 mm wide.
const std::string camera = R"("environment": "plain", "camera": {"position": [0, 0, 1], "fov": 6.8673, )";
const std::string black_ball =
    R"("bodies": [{"shape": {"type": "sphere", "radius": 0.005}, "material": "unlit", "color": [0, 0, 0])";

TEST(Lens, BlursByTheCircleOfConfusionAndNotAtItsTarget) {
    const auto spread = [](const std::string& lens) {
        return spread_of(photograph(camera + lens + "}, " + black_ball + "}]", 0, 64)).x;
    };
    const float sharp = spread(R"("target": [0, 0, 0])");
    EXPECT_NEAR(spread(R"("target": [0, 0, 0], "aperture": 0.04)"), sharp, 0.2);
    // Focused twice as far, the cone of rays is 20 mm wide at the ball. A disc's variance is a quarter of its radius
    // squared.
    EXPECT_NEAR(spread(R"("target": [0, 0, -1], "aperture": 0.04)") - sharp, 25, 2);
}

TEST(Shutter, StreaksABodyAndTheLiquidByTheirSpeed) {
    const auto added_spread = [](const std::string& keys) {
        const std::string scene = camera + R"("target": [0, 0, 0]}, )" + keys;
        return spread_of(photograph(scene + R"(, "render": {"shutter": 0.02})", 0.1, 64)) -
               spread_of(photograph(scene, 0.1, 64));
    };
    // A streak's variance is a twelfth of its length squared.
    const vec2 ball = added_spread(black_ball + R"(, "position": [-0.1, 0, 0],
        "keyframes": [{"time": 0.2, "position": [0.1, 0, 0], "ease": "linear"}]}])");
    EXPECT_LT(distance(ball, vec2(squared(20.0F) / 12, 0)), 2);
    const vec2 drop = added_spread(R"("bounds": {"min": [-1, -1, -1], "max": [1, 1, 1]},
        "liquid": {"refractive_index": 1, "absorption": [1e5, 1e5, 1e5]},
        "blocks": [{"min": [-0.008, 0.04, -0.008], "max": [0.008, 0.056, 0.008]}])");
    EXPECT_LT(distance(drop, vec2(0, squared(19.6F) / 12)), 2);
}

/// Of a denoised picture of a glass and a block on the studio's table, over that of the same one with no denoiser.
double relative_error_of(Denoiser denoiser) {
    const std::string scene = R"("bodies": [{"shape": {"type": "plane"}, "color": [0.6, 0.6, 0.6]},
        {"shape": {"type": "glass", "radius": 0.02, "height": 0.04}, "material": "glass", "position": [0.07, 0.003, 0]},
        {"shape": {"size": [0.06, 0.06, 0.06]}, "position": [0, 0.05, 0]}],
        "camera": {"position": [0.05, 0.2, 0.2], "target": [0.03, 0.02, 0]})";
    const auto tone_mapped = [&](int samples, Denoiser kind) {
        return photograph(scene, 0, samples, kind).tone_mapped(scene_of(scene));
    };
    const Image reference = tone_mapped(128, Denoiser::none);
    const auto error = [&](const Image& image) {
        double sum = 0;
        for (size_t k = 0; k < image.pixels.size(); ++k)
            sum += distance(vec3(image.pixels[k]), vec3(reference.pixels[k]));
        return sum;
    };
    return error(tone_mapped(4, denoiser)) / error(tone_mapped(4, Denoiser::none));
}

TEST(Denoising, TheGuidedFilterRemovesMuchOfTheError) { EXPECT_LT(relative_error_of(Denoiser::guided_filter), 0.6); }

TEST(Denoising, SoDoesOpenImageDenoise) {
    if (!open_image_denoise_is_installed()) GTEST_SKIP() << "it is not installed";
    EXPECT_LT(relative_error_of(Denoiser::best), 0.6);
}

}  // namespace
}  // namespace decant
