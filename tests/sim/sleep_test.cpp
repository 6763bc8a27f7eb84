#include "sim/state/checkpoint.hpp"
#include "sim/state/live_edit.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

Scene sleepy(const std::string& keys) {
    Scene scene = scene_of(keys);
    scene.solver.sleep = true;
    return scene;
}

/// 100 ml in a glass, and a stone beside it.
Scene still_glass(const std::string& more_of_glass = "", const std::string& more = "") {
    return sleepy(more + R"("liquid": {"spacing": 0.005}, "probes": [{"name": "low", "position": [0, 0.01, 0.02]}],
        "bodies": [{)" +
                  more_of_glass + R"("shape": {"type": "glass", "radius": 0.035, "height": 0.1}, "fill": 1e-4},
        {"shape": {"type": "box", "size": [0.02, 0.02, 0.02]}, "position": [0.2, 0, 0], "density": 7000},
        {"shape": {"type": "plane"}, "position": [0, -0.01, 0]}])");
}

constexpr double asleep_by_s = 12;

TEST(Sleep, AStillGlassStopsBeingComputedAndKeepsItsWeightAndPressure) {
    Scene scene = still_glass();
    Simulation simulation(scene, test_backend());
    scene.solver.sleep = false;
    Simulation awake(scene, test_backend());
    for (Simulation* each : {&simulation, &awake}) each->advance_to(asleep_by_s);
    const AdvanceResult held = simulation.advance_to(asleep_by_s + 2);
    const AdvanceResult computed = awake.advance_to(asleep_by_s + 2);
    EXPECT_EQ(held.particle_steps, 0);
    EXPECT_GT(computed.particle_steps, 0);
    EXPECT_EQ(max_speed_of(simulation.particles()), 0);
    EXPECT_NEAR(held.forces[0].y / computed.forces[0].y, 1, 0.01);
    EXPECT_NEAR(held.pressures[0] / computed.pressures[0], 1, 0.03);
    EXPECT_LT(distance(centre_of(simulation.particles()), centre_of(awake.particles())), 2e-4);
}

TEST(Sleep, WhatTheSceneHasPlannedWakesIt) {
    for (const Scene& scene :
         {still_glass(R"("keyframes": [{"time": 12.1}, {"time": 12.3, "position": [0.02, 0, 0]}], )"),
          still_glass("",
                      R"("gravity": [{"time": 12.1, "value": [0, -9.8, 0]}, {"time": 12.2, "value": [3, -9, 0]}], )"),
          still_glass("",
                      R"("emitters": [{"position": [0, 0.06, 0], "radius": 0.008, "flow": 1e-4, "start": 12.1}], )")}) {
        Simulation simulation(scene, test_backend());
        simulation.advance_to(asleep_by_s);
        ASSERT_TRUE(simulation.is_asleep());
        simulation.advance_to(12.3);
        EXPECT_GT(rms_speed_of(simulation.particles()), 0.01);
    }
}

TEST(Sleep, WhatAProgramDoesWakesIt) {
    Simulation first(still_glass(), test_backend());
    first.advance_to(asleep_by_s);
    const std::vector<std::function<void(Simulation&)>> actions = {
        [](Simulation& each) {
            each.move_body(0, {{0.02, 0, 0}}, asleep_by_s + 0.1);
        },
        [](Simulation& each) {
            each.stir({.point = {0.02F, 0, 0}, .radius = 0.02F, .velocity = {0, 0, 0.3F}});
        }};
    for (const auto& action : actions) {
        Simulation simulation(first.scene(), test_backend(), first.state());
        ASSERT_TRUE(simulation.is_asleep());
        action(simulation);
        EXPECT_GT(simulation.advance_to(asleep_by_s + 0.1).particle_steps, 0);
        EXPECT_GT(rms_speed_of(simulation.particles()), 0.01);
    }
    Simulation pushed(first.scene(), test_backend(), first.state());
    pushed.load_body(1, {{0, 2, 0}});
    pushed.advance_to(asleep_by_s + 0.1);
    EXPECT_GT(pushed.poses()[1].position.y, 0.05);
    EXPECT_FALSE(carry_over(first.scene(), first.state(), first.scene())->sleep.is_asleep) << "after an edit";
}

TEST(Sleep, ACheckpointResumesBitForBitWhileItFallsAsleep) {
    Simulation whole(still_glass(), test_backend());
    const auto bytes_of = [](const Simulation& each) { return encode_checkpoint({"", "", each.state()}); };
    while (whole.state().sleep.calm_seconds < 0.5 && whole.time() < asleep_by_s) whole.advance_to(whole.time() + 0.25);
    ASSERT_FALSE(whole.is_asleep());
    Simulation resumed(still_glass(), test_backend(), decode_checkpoint(bytes_of(whole), "memory").state);
    for (Simulation* each : {&whole, &resumed}) each->advance_to(asleep_by_s);
    EXPECT_TRUE(whole.is_asleep());
    EXPECT_TRUE(bytes_of(whole) == bytes_of(resumed));
}

TEST(Sleep, LiquidThatCreepsOrDriftsEndsWhereItWouldHave) {
    for (const char* keys :
         {R"("liquid": {"spacing": 0.005, "viscosity": 3000}, "bodies": [{"shape": {"type": "plane"}}],
                                "blocks": [{"min": [-0.015, 0, -0.015], "max": [0.015, 0.03, 0.015]}])",
          R"("liquid": {"spacing": 0.005, "viscosity": 1}, "gravity": [0, 0, 0],
                                "blocks": [{"min": [0, 0, 0], "max": [0.02, 0.02, 0.02], "velocity": [0, 2e-4, 0]}])"}) {
        Simulation simulation(sleepy(keys), test_backend());
        Simulation awake(scene_of(keys), test_backend());
        const float start = centre_of(awake.particles()).y;
        for (Simulation* each : {&simulation, &awake}) each->advance_to(15);
        const float travel = centre_of(awake.particles()).y - start;
        EXPECT_GT(std::abs(travel), 1e-3);
        EXPECT_NEAR((centre_of(simulation.particles()).y - start) / travel, 1, 0.02);
    }
}

}  // namespace
}  // namespace decant
