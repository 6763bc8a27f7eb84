// What only C++ can show of the library. tests/python has the rest.

#include <gtest/gtest.h>

#include <decant/decant.hpp>
#include <thread>

namespace decant {
namespace {

const std::string cup = R"({"version": 1, "liquid": {"spacing": 0.01},
    "bodies": [{"name": "cup", "shape": {"type": "glass"}, "fill": 1e-4}]})";

TEST(Library, TakesTheCallsOfItsFirstRelease) {
    World world("pour", {"liquid.spacing=0.01"}, "cpu");
    world.move_body("glass", {0, 0.2F, 0}, {}, 0.5);
    world.release_body("glass");
    world.advance(0.5);
    const auto [positions, velocities, ids] = world.particles();
    const auto [vertices, normals, triangles] = world.surface();
    EXPECT_EQ(world.position_of("glass"), (Vector3{0, 0.2F, 0}));
    EXPECT_EQ(ids.size(), 200);
    EXPECT_GT(triangles.size(), 100);
    EXPECT_THROW(World("no such scene"), std::runtime_error);
}

TEST(Library, ASpanShowsTheParticlesWhereTheyLie) {
    for (const char* position : {"bodies.cup.position=[0,0,0]", "bodies.cup.position=[5000,0,0]"}) {
        for (const char* backend : {"cpu", "emulated"}) {
            World world = World::from_text(cup, {position}, backend);
            world.advance(0.02);
            const ParticleSpan span = world.particle_span();
            ASSERT_EQ(span.count, 100);
            EXPECT_EQ(span.positions, world.particle_span().positions);
            for (size_t k = 0; k < span.count; ++k) {
                EXPECT_NEAR(span.position(k)[0], world.position_of("cup")[0], 0.035);
                EXPECT_LT(std::abs(span.velocity(k)[1]), 0.5);
                EXPECT_LT(span.ids[k], 100);
            }
        }
    }
}

TEST(Library, AnAdvanceEndsWhenAskedAndCanGoOn) {
    World world = World::from_text(cup);
    int steps = 0;
    EXPECT_FALSE(world.advance_while(100, [&] { return ++steps <= 5; }));
    EXPECT_EQ(world.statistics().steps, 5);
    EXPECT_THROW(world.advance_while(1, []() -> bool { throw std::domain_error("mine"); }), std::domain_error);
    EXPECT_TRUE(world.advance_while(0.01, [] { return true; }));
}

TEST(Library, MisuseIsAnErrorAndNoCrash) {
    World world = World::from_text(cup);
    const Snapshot saved = world.save();
    const auto restores = [&] {
        world.restore(saved);
        return true;
    };
    EXPECT_THROW(world.advance_while(1, restores), InputError);
    EXPECT_THROW(export_mesh({{{0, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}, "a.ply"), InputError);
    EXPECT_THROW(export_picture({2, 2, {}}, "a.png"), InputError);
    const World moved = std::move(world);
    // NOLINTNEXTLINE(bugprone-use-after-move, clang-analyzer-cplusplus.Move): that is the test
    EXPECT_THROW(world.advance(1), InputError);
}

TEST(Library, AWorldThatFailsLeavesTheRestOfItsBatchAlone) {
    const SceneText scene{R"({"version": 1, "liquid": {"spacing": 0.01}, "bodies": [
        {"name": "cup", "shape": {"type": "glass"}, "fill": 1e-4},
        {"name": "ball", "shape": {"type": "sphere", "radius": 0.01}, "position": [0, 0.3, 0], "mass": 0.001}]})"};
    for (const char* backend : {"cpu", "emulated"}) {
        World alone = World::from_text(scene.json, {}, backend);
        alone.advance(0.03);
        Worlds worlds({scene, scene, scene}, backend);
        const WorldMask middle{false, true, false};
        worlds.apply_force("ball", std::vector(3, Vector3{3e38F, 0, 0}), std::vector(3, Vector3{}), middle);
        EXPECT_THROW(worlds.advance(0.03), SimulationError);
        EXPECT_EQ(worlds.failed(), middle);
        EXPECT_EQ(worlds.particles()[2].positions, alone.particles().positions);
        worlds.reset(middle);
        worlds.advance_while({0, 0.03, 0}, {});
        EXPECT_EQ(worlds.particles()[1].positions, alone.particles().positions);
        EXPECT_THROW(worlds.reset({true}), InputError);
    }
}

TEST(Library, AnyThreadMayDrawAWorld) {
    const World world = World::from_text(cup);
    const PictureOptions options{.width = 32, .height = 24, .quality = "draft"};
    const Picture first = world.render(options);
    Picture second;
    std::thread([&] { second = world.render(options); }).join();
    EXPECT_EQ(first.pixels.size(), 32 * 24);
    EXPECT_NE(first.pixels[0], first.pixels[12 * 32 + 16]);
    EXPECT_EQ(first.pixels, second.pixels);
}

}  // namespace
}  // namespace decant
