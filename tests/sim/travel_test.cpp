// With no bounds given, liquid and bodies may go anywhere from which they could come back.

#include "sim/state/checkpoint.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

const std::string coarse = R"("liquid": {"spacing": 0.008}, )";
const std::string drop = R"("blocks": [{"min": [0, 0, 0], "max": [0.016, 0.016, 0.016])";

TEST(Travel, AGlassThatIsCarriedDownAndAwayKeepsItsWater) {
    Simulation simulation(scene_of(coarse + R"("bodies": [{"shape": {"type": "glass", "lid": true}, "fill": 1e-4}])"),
                          test_backend());
    simulation.move_body(0, {{2, -3, 1}}, 2);
    EXPECT_TRUE(simulation.advance_to(2.5).warnings.empty());
    EXPECT_EQ(count_inside(simulation, 0), simulation.totals().seeded);
}

TEST(Travel, WaterIsAsStillTwoKilometresOnAndResumesExactly) {
    const Scene scene = scene_of(R"("liquid": {"spacing": 0.006}, "bodies": [{"name": "cup", "shape": {"type": "glass"},
        "position": [0.1, 0, 0], "keyframes": [{"time": 40, "position": [8000.1, 0, 0], "ease": "linear"}]}],
        "blocks": [{"min": [-1, 0, -1], "max": [1, 0.03, 1], "container": "cup", "velocity": [200, 0, 0]}])");
    Simulation simulation(scene, test_backend());
    simulation.advance_to(9);
    Simulation resumed(scene, test_backend(), simulation.state());
    simulation.advance_to(10);
    resumed.advance_to(10);
    EXPECT_EQ(encode_checkpoint({"", "", resumed.state()}), encode_checkpoint({"", "", simulation.state()}));
    EXPECT_EQ(count_inside(simulation, 0), simulation.totals().seeded);
    Particles particles = simulation.state().particles;
    EXPECT_LT(length(centre_of(particles)), 10);
    for (auto& particle : particles.velocities) particle.velocity.x -= 200;
    EXPECT_LT(rms_speed_of(particles), 0.005);
}

TEST(Travel, WhatIsThrownUpComesDown) {
    Simulation simulation(
        scene_of(coarse + drop +
                 R"(, "velocity": [0, 4, 0]}], "bodies": [{"shape": {"type": "plane"}, "position": [0, -0.02, 0]},
        {"shape": {"type": "sphere", "radius": 0.01}, "position": [0.05, 0.01, 0], "mass": 0.01, "velocity": [0, 4, 0]}])"),
        test_backend());
    simulation.advance_to(0.4);
    EXPECT_GT(centre_of(simulation.particles()).y, 0.75);
    EXPECT_GT(simulation.poses()[1].position.y, 0.75);
    simulation.advance_to(0.81);
    EXPECT_LT(simulation.poses()[1].position.y, 0.1);
    EXPECT_EQ(simulation.totals().lost, 0);
}

TEST(Travel, WhatFallsBelowEverythingIsRemovedOrStoppedWithAWord) {
    Simulation simulation(scene_of(coarse + drop + R"(}], "bodies": [
        {"name": "ball", "shape": {"type": "sphere", "radius": 0.01}, "position": [0.05, 0, 0], "mass": 0.01}])"),
                          test_backend());
    const std::set<std::string> warnings = simulation.advance_to(1).warnings;
    EXPECT_EQ(simulation.totals().lost, 8);
    EXPECT_GT(simulation.poses()[0].position.y, -0.5);
    ASSERT_EQ(warnings.size(), 2);
    EXPECT_TRUE(contains_text(*warnings.begin(), "bodies.ball has fallen"));
    EXPECT_TRUE(contains_text(*warnings.rbegin(), "liquid has fallen"));
}

TEST(Travel, NothingIsRemovedThatGravityOrTwoSlopesWillBringBack) {
    const std::string liquid = coarse + drop + "}], ";
    for (const std::string keys :
         {R"("gravity": [{"time": 0.3, "value": [0, -9, 0]}, {"time": 0.3, "value": [0, 9, 0]}])",
          R"("bodies": [{"shape": {"type": "plane"}, "rotation": [0, 0, -80]},
                                      {"shape": {"type": "plane"}, "position": [0.03, 0, 0], "rotation": [0, 0, 98]}])"}) {
        Simulation simulation(scene_of(liquid + keys), test_backend());
        simulation.advance_to(0.5);
        EXPECT_LT(centre_of(simulation.particles()).y, -0.2);
        EXPECT_EQ(simulation.totals().lost, 0) << keys;
    }
}

TEST(Travel, AJarInFreeFallKeepsItsWaterAndItsStep) {
    Simulation simulation(
        scene_of(coarse + R"("bodies": [{"shape": {"type": "glass", "lid": true}, "fill": 1e-4, "mass": 0.2}])"),
        test_backend());
    simulation.advance_to(1);
    const int64_t first_steps = simulation.totals().steps;
    simulation.advance_to(4);
    EXPECT_NEAR(simulation.poses()[0].position.y, -9.81 * 8, 0.5);
    EXPECT_EQ(count_inside(simulation, 0), simulation.totals().seeded);
    EXPECT_LT(simulation.totals().steps, 5 * first_steps);
}

}  // namespace
}  // namespace decant
