#include "render/output/similarity.hpp"
#include "render/raster/gl/headless_context.hpp"
#include "render/raster/renderer.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

using enum Sampling::History;

class Refining : public testing::Test {
protected:
    Image draw(Sampling::History history) { return coarse.render({poses, no_liquid, view}, {0.25F, true, history}); }
    Image fine() { return Renderer(scene, Quality::fine()).render({poses, no_liquid, view}, {2}); }

    Image refine() {
        draw(moving);
        for (int strip = 0; strip < 10 && !coarse.is_refined(); ++strip) draw(at_rest);
        return draw(at_rest);
    }

    /// How many pixels between two columns differ by more than `levels`.
    static int pixels_off(const Image& first, const Image& second, int levels, int from = 0, int to = 1000) {
        int count = 0;
        for (int k = 0; k < std::ssize(first.pixels); ++k) {
            const bool differs = any(greaterThan(abs(ivec3(first.pixels[k]) - ivec3(second.pixels[k])), ivec3(levels)));
            count += differs && k % first.size.x >= from && k % first.size.x < to ? 1 : 0;
        }
        return count;
    }

    const Scene scene = scene_of(R"("environment": "plain", "bodies": [
        {"shape": {"type": "sphere", "radius": 0.02}, "material": "unlit", "color": [1, 0, 0], "position": [0.1, 0, 0]},
        {"shape": {"type": "glass", "radius": 0.03, "height": 0.06}, "material": "glass", "position": [-0.1, 0, 0]}],
        "camera": {"position": [0, 0.1, 0.4], "target": [0, 0, 0], "fov": 30})");
    std::vector<Pose> poses{keyframed_pose(scene.bodies[0], 0), keyframed_pose(scene.bodies[1], 0)};
    const Surface no_liquid{};
    View view{scene_camera(scene), {331, 205}};
    const gl::HeadlessContext context;
    Renderer coarse{scene, Quality::fast()};
};

TEST_F(Refining, AFrameAtRestBecomesTheFineOne) {
    EXPECT_GT(pixels_off(draw(moving), fine(), 2), 500);
    EXPECT_EQ(pixels_off(refine(), fine(), 2), 0);
    EXPECT_TRUE(coarse.is_refined());
}

TEST_F(Refining, WhatDoesNotMoveStaysFineAndWhatDoesLeavesNoGhost) {
    refine();
    for (int field = 0; field < 14; ++field) draw(at_rest);
    for (const double y : {0.05, -0.05, 0.0, 0.07}) {
        poses[0].position.y = y;
        const Image image = draw(moving);
        const Image expected = fine();
        // Only the fine frame has the ball's reflection in the glass, so its change goes unseen.
        EXPECT_LT(pixels_off(image, expected, 2, 0, 160), 30) << y;
        // The ball covers 1,100 pixels, and its outline is 120 long.
        EXPECT_LT(pixels_off(image, expected, 80, 160), 200) << y;
    }
}

TEST_F(Refining, WhatHasStoppedIsDrawnAtFullResolution) {
    for (int frame = 0; frame < 60; ++frame) draw(moving);
    // Rounding decides a few rays that graze the rim.
    EXPECT_LT(pixels_off(draw(moving), Renderer(scene, Quality::fast()).render({poses, no_liquid, view}, {1}), 30), 20);
}

TEST_F(Refining, ANewSamplingRateKeepsWhatIsSharpAndLeavesNoGhost) {
    for (int field = 0; field < 12; ++field) draw(moving);
    refine();
    poses[0].position.y = 0.06;
    const Image image = coarse.render({poses, no_liquid, view}, {0.2F, true, moving});
    EXPECT_LT(pixels_off(image, fine(), 2, 0, 160), 30);
    EXPECT_LT(pixels_off(image, fine(), 80, 160), 300);
}

TEST_F(Refining, ANewViewKeepsNothingOfTheOld) {
    refine();
    view = View({{1, 0, 0.4F}, {1, 0, 0}}, {200, 301});
    EXPECT_EQ(pixels_off(draw(at_rest), fine(), 2), 0);
}

TEST(StructuralSimilarity, FollowsItsFormulaForEvenGreys) {
    const auto grey = [](int level) { return Image{{8, 8}, std::vector(64, glm::u8vec3(level))}; };
    EXPECT_NEAR(structural_similarity(grey(100), grey(50), ivec2(0), ivec2(8)), (10000 + 6.5) / (12500 + 6.5), 1e-5);
    Image stripes = grey(100);
    for (size_t k = 0; k < 64; ++k) stripes.pixels[k] = glm::u8vec3(k % 2 == 0 ? 90 : 110);
    EXPECT_NEAR(structural_similarity(grey(100), stripes, ivec2(3), ivec2(5)), 58.5 / (100 + 58.5), 0.005);
}

}  // namespace
}  // namespace decant
