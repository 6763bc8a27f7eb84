// First velocities, masses, and taps and gravity that change.

#include "sim/scene/save.hpp"
#include "sim/state/checkpoint.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

const std::string open_space = R"("liquid": {"spacing": 0.01}, "bounds": {"min": [-2, -2, -2], "max": [2, 2, 2]}, )";

vec3 mean_velocity(const Particles& particles) {
    dvec3 sum(0);
    for (const auto& particle : particles.velocities) sum += particle.velocity;
    return sum / static_cast<double>(particles.size());
}

double emitted_ml(const Simulation& simulation) { return static_cast<double>(simulation.totals().emitted); }

TEST(FirstVelocity, ABlockAndABallFlyOnAParabola) {
    Simulation simulation(
        scene_of(open_space +
                 R"("blocks": [{"min": [-0.03, -0.03, -0.03], "max": [0.03, 0.03, 0.03], "velocity": [1, 2, 0]}],
        "bodies": [{"shape": {"type": "sphere", "radius": 0.02}, "position": [0, 0, 0.5], "mass": 0.05, "velocity": [1, 2, 0]}])"),
        test_backend());
    simulation.advance_to(0.4);
    const vec3 expected(0.4, 0.8 - 9.81 * 0.08, 0);
    EXPECT_LT(distance(centre_of(simulation.particles()), expected), 0.01);
    EXPECT_LT(distance(vec3(simulation.poses()[0].position), expected + vec3(0, 0, 0.5)), 0.01);
}

TEST(FirstVelocity, AThrownGlassTakesItsFillAlong) {
    Simulation simulation(scene_of(open_space + R"("gravity": [0, 0, 0],
        "bodies": [{"shape": {"type": "glass"}, "fill": 1e-4, "mass": 0.1, "velocity": [1, 0, 0]}])"),
                          test_backend());
    simulation.advance_to(0.2);
    EXPECT_NEAR(simulation.poses()[0].position.x, 0.2, 0.005);
    EXPECT_EQ(count_inside(simulation, 0), simulation.totals().seeded);
}

TEST(Mass, IsWhatAForceAccelerates) {
    const std::string up_to_shape = open_space + R"("gravity": [0, 0, 0], "bodies": [{"mass": 0.25, "shape": {)";
    for (const std::string shape :
         {R"("type": "box")", R"("type": "glass")", R"("type": "mesh", "file": "bundled:boat.obj")"}) {
        Simulation simulation(scene_of(up_to_shape + shape + "}}]"), test_backend());
        simulation.load_body(0, {{0.5F, 0, 0}, vec3(0)});
        simulation.advance_to(0.5);
        EXPECT_NEAR(simulation.body_velocities()[0].linear.x, 1, 0.01) << shape;
    }
}

TEST(Gravity, ThatChangesGivesItsIntegralAsSpeed) {
    Simulation simulation(
        scene_of(open_space + R"("gravity": [{"time": 0.1, "value": [0, 0, 0]}, {"time": 0.3, "value": [10, 0, 0]}],
        "blocks": [{"min": [0, 0, 0], "max": [0.04, 0.04, 0.04]}], "bodies": [{"shape": {"type": "sphere"}, "position": [0, 1, 0], "density": 500}])"),
        test_backend());
    simulation.advance_to(0.4);
    EXPECT_LT(distance(mean_velocity(simulation.particles()), vec3(2, 0, 0)), 0.02);
    EXPECT_LT(distance(simulation.body_velocities()[0].linear, vec3(2, 0, 0)), 0.02);
}

TEST(Taps, AFlowThatChangesGivesItsIntegral) {
    Simulation simulation(
        scene_of(open_space + R"("gravity": [0, 0, 0], "emitters": [{"radius": 0.02, "flow": [{"time": 0.1, "value": 0},
        {"time": 0.5, "value": 1e-3}, {"time": 0.5, "value": 0}]}])"),
        test_backend());
    constexpr double layer_ml = 13;
    for (const auto& [time, ml] : {std::pair(0.1, 0), {0.3, 50}, {0.5, 200}, {0.7, 200}}) {
        simulation.advance_to(time);
        EXPECT_NEAR(emitted_ml(simulation), ml, layer_ml) << time;
    }
}

TEST(Taps, OneThatRidesOnABodyTurnsWithItAndGainsItsSpeed) {
    Simulation simulation(scene_of(open_space + R"("gravity": [0, 0, 0],
        "bodies": [{"name": "arm", "shape": {"type": "sphere", "radius": 0.02}, "rotation": [0, 0, 90],
                    "keyframes": [{"time": 1, "position": [0, 0, 1], "ease": "linear"}]}],
        "emitters": [{"body": "arm", "position": [0, -0.1, 0], "radius": 0.02, "flow": 1e-3}])"),
                          test_backend());
    simulation.advance_to(0.4);
    const Particles particles = simulation.particles();
    const float jet_speed = 1e-3F / (pi * squared(0.02F));
    EXPECT_NEAR(emitted_ml(simulation), 400, 13);
    EXPECT_LT(distance(mean_velocity(particles), vec3(jet_speed, 0, 1)), 0.1);
    EXPECT_LT(distance(centre_of(particles), vec3(0.1 + jet_speed * 0.2, 0, 0.4)), 0.02);
}

TEST(SceneKeys, OfMotionSurviveSaving) {
    const Scene scene =
        scene_of(open_space + R"("gravity": [{"time": 0, "value": [0, -1, 0]}, {"time": 1, "value": [1, 0, 0]}],
        "bodies": [{"name": "ball", "shape": {"type": "sphere"}, "position": [1, 0, 0], "mass": 0.3, "velocity": [1, 2, 3]}],
        "blocks": [{"min": [0, 0, 0], "max": [0.1, 0.1, 0.1], "velocity": [3, 2, 1]}],
        "emitters": [{"body": "ball", "position": [0, -0.2, 0], "flow": [{"time": 0, "value": 1e-4}, {"time": 2, "value": 0}]}])");
    const Scene again = parse_scene(scene_text(scene)).scene;
    EXPECT_EQ(again.gravity_series.size(), 2);
    EXPECT_EQ(again.gravity_series, scene.gravity_series);
    EXPECT_EQ(again.bodies, scene.bodies);
    EXPECT_EQ(again.blocks, scene.blocks);
    EXPECT_EQ(again.emitters, scene.emitters);
}

TEST(SceneKeys, OfMotionThatConflictAreRefused) {
    const std::vector<std::pair<std::string, std::string>> cases = {
        {R"("bodies": [{"mass": 1, "density": 500}])", "a density or a mass"},
        {R"("bodies": [{"velocity": [1, 0, 0]}])", "can have a velocity"},
        {R"("bodies": [{"mass": 1, "keyframes": [{"time": 1}]}])", "by its mass or by keyframes"},
        {R"("bodies": [{"path": {"file": "absent.csv"}}])", "absent.csv"},
        {R"("bodies": [{"name": "arm"}], "emitters": [{"body": "arn"}])", "\"arm\""},
        {R"("gravity": [{"time": 1, "value": [0, 0, 0]}, {"time": 0, "value": [0, 0, 0]}])", "before the last"},
        {R"("emitters": [{"flow": [{"time": 1}]}])", "\"value\""},
        {R"("emitters": [{"flow": [{"time": 1, "value": -1}]}])", "value"}};
    for (const auto& wrong : cases) EXPECT_TRUE(contains_text(error_of([&] { scene_of(wrong.first); }), wrong.second));
}

TEST(Checkpoints, OfVersionFiveKeepAMoveAndAForceUnderWay) {
    // It was stored at 0.1 s. The cup is to reach x = 0.1 at 0.5 s, and 1 N pushes the ball of 0.5 kg along z.
    const Checkpoint stored = read_checkpoint(fixture("version-5.decant"));
    Simulation simulation(scene_in(stored, "stored").scene, test_backend(), stored.state);
    simulation.advance_to(0.5);
    EXPECT_NEAR(simulation.poses()[0].position.x, 0.1, 1e-6);
    EXPECT_NEAR(simulation.body_velocities()[1].linear.z, 1, 0.01);
    EXPECT_EQ(count_inside(simulation, 0), 40);
}

}  // namespace
}  // namespace decant
