#include "render/raster/gl/headless_context.hpp"
#include "render/raster/renderer.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

class Interlace : public testing::Test {
protected:
    /// How many pixels of one interlaced picture are off the plain one of the same frame by more than `levels`.
    int pixels_off(int levels) {
        const Frame frame{poses, no_liquid, view};
        const Image interlaced = interlacing.render(frame, {0.5F, true});
        const Image whole = plain.render(frame, {1});
        int count = 0;
        for (size_t k = 0; k < whole.pixels.size(); ++k)
            count += any(greaterThan(abs(ivec3(interlaced.pixels[k]) - ivec3(whole.pixels[k])), ivec3(levels))) ? 1 : 0;
        return count;
    }

    void settle() {
        for (int field = 0; field < 12; ++field) pixels_off(0);
    }

    const Scene scene = scene_of(R"("environment": "plain", "bodies": [
        {"shape": {"type": "sphere", "radius": 0.02}, "material": "unlit", "color": [1, 0, 0]},
        {"shape": {"type": "glass", "radius": 0.02, "height": 0.04}, "material": "glass", "position": [0, -0.08, 0]}],
        "camera": {"position": [0, 0, 0.4], "target": [0, 0, 0], "fov": 30})");
    std::vector<Pose> poses{keyframed_pose(scene.bodies[0], 0), keyframed_pose(scene.bodies[1], 0)};
    const Surface no_liquid{};
    View view{scene_camera(scene), {161, 121}};
    const gl::HeadlessContext context;
    Renderer interlacing{scene, Quality::fast()};
    Renderer plain{scene, Quality::fast()};
    /// Within two pixels of the ball's outline, whose radius is 11.
    static constexpr int outline_pixels = 4 * 70;
};

TEST_F(Interlace, AStaticSceneConvergesToFullResolution) {
    EXPECT_GT(pixels_off(2), 50);
    settle();
    EXPECT_EQ(pixels_off(2), 0);
}

TEST_F(Interlace, AMovingBodyLeavesNoGhost) {
    settle();
    for (const double x : {0.05, -0.05, 0.0, 0.0, 0.09, 0.09, 0.09}) {
        poses[0].position.x = x;
        EXPECT_LT(pixels_off(30), outline_pixels / 2) << x;
    }
}

TEST_F(Interlace, AMovingBodysOutlineIsSmootherThanInOneField) {
    const auto squared_error = [](const Image& image, const Image& exact) {
        double sum = 0;
        for (size_t k = 0; k < exact.pixels.size(); ++k) sum += squared(image.pixels[k].g - exact.pixels[k].g);
        return sum;
    };
    poses[1].position.y = -1;
    settle();
    double reprojected = 0;
    double upscaled = 0;
    for (int step = 0; step < 12; ++step) {
        poses[0].position += dvec3(0.006, 0.0013, 0);
        const Frame frame{poses, no_liquid, view};
        const Image image = interlacing.render(frame, {0.5F, true});
        if (step < 4) continue;
        const Image exact = plain.render(frame, {2});
        reprojected += squared_error(image, exact);
        upscaled += squared_error(plain.render(frame, {0.5F}), exact);
    }
    EXPECT_LT(reprojected, 0.8 * upscaled);
}

TEST_F(Interlace, ACameraMoveDiscardsOldFields) {
    settle();
    view.eye.origin.x += 1;
    for (int field = 0; field < 5; ++field) EXPECT_EQ(pixels_off(2), 0);
}

}  // namespace
}  // namespace decant
