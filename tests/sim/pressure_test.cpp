#include <fmt/format.h>

#include "sim/state/checkpoint.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

constexpr double pa_per_m = 9810;

TEST(Probes, ReadTheDepthInTheLiquidAndOnAWallAndNothingInTheAir) {
    Simulation simulation(scene_of(R"("liquid": {"spacing": 0.01},
        "bodies": [{"shape": {"type": "tank", "size": [0.1, 0.3, 0.1], "thickness": 0.002}, "fill": 0.002}],
        "probes": [{"name": "middle", "position": [0, 0.1, 0]}, {"name": "wall", "position": [0.05, 0.05, 0]},
                   {"name": "floor", "position": [0, 0, 0]}, {"name": "above", "position": [0, 0.25, 0]},
                   {"name": "outside", "position": [0.053, 0.05, 0]}])"),
                          test_backend());
    simulation.advance_to(0.5);
    const std::vector<double> pressures = simulation.advance_to(1).pressures;
    EXPECT_NEAR(pressures[0] / (0.1 * pa_per_m), 1, 0.03);
    EXPECT_NEAR(pressures[1] / (0.15 * pa_per_m), 1, 0.03);
    EXPECT_NEAR(pressures[2] / (0.2 * pa_per_m), 1, 0.03);
    EXPECT_EQ(pressures[3], 0);
    EXPECT_EQ(pressures[4], 0);

    const Particles particles = simulation.particles();
    for (size_t k = 0; k < particles.size(); ++k)
        ASSERT_NEAR(particles.pressures_pa[k] / pa_per_m, 0.2 - particles.positions[k].position.y, 0.01);
}

TEST(Probes, NeedTheirOwnNames) {
    EXPECT_TRUE(
        contains_text(error_of([] { scene_of(R"("probes": [{"position": [0, 0, 0]}])"); }), "needs a \"name\""));
    EXPECT_TRUE(contains_text(error_of([] { scene_of(R"("probes": [{"name": "a"}, {"name": "a"}])"); }), "already"));
}

TEST(Torque, OnATiltedTankIsTheMomentOfTheLiquidsWeight) {
    Simulation simulation(scene_of(R"("liquid": {"spacing": 0.008, "viscosity": 0.2}, "bodies": [
        {"shape": {"type": "tank", "size": [0.08, 0.24, 0.08]}, "position": [0.3, 0, 0], "fill": 8e-4,
         "keyframes": [{"time": 0.6, "rotation": [0, 0, -30]}]}])"),
                          test_backend());
    simulation.advance_to(1.5);
    const dvec3 torque = simulation.advance_to(2).torques[0];
    const double moment = -8e-4 * pa_per_m * (centre_of(simulation.particles()).x - 0.3);
    EXPECT_NEAR(torque.z / moment, 1, 0.05);
    EXPECT_LT(std::hypot(torque.x, torque.y), 0.02 * std::abs(moment));
}

TEST(Multigrid, KeepsIterationsNearlyFlatWithDepth) {
    std::vector<double> iterations;
    for (const std::string fill : {"0.008", "0.064"}) {
        Simulation simulation(scene_of(R"("liquid": {"spacing": 0.01}, "bodies": [
            {"shape": {"type": "tank", "size": [0.2, 2, 0.2]}, "fill": )" +
                                       fill + R"(,
             "keyframes": [{"time": 0.1, "position": [0, 0.005, 0]}]}])"),
                              test_backend());
        const int64_t total = simulation.advance_to(0.1).iterations;
        iterations.push_back(static_cast<double>(total) / static_cast<double>(simulation.totals().steps));
    }
    EXPECT_LT(iterations[1], 2 * iterations[0]);
}

TEST(Multigrid, ConvergesBesidePairsOfParticlesThatWallsEnclose) {
    std::string bodies = R"({"shape": {"type": "tank", "size": [0.1, 0.06, 0.1]}, "fill": 0.00042},
                            {"shape": {"type": "plane"}, "position": [0, -0.01, 0]})";
    // The jars fall 24 mm. They lie at a slant, so that their two particles are often in cells that share no face.
    for (int jar = 0; jar < 12; ++jar) {
        bodies += fmt::format(
            R"(, {{"shape": {{"type": "tank", "size": [0.008, 0.004, 0.004], "thickness": 0.006, "lid": true}},
            "position": [{}, 0.02, 0], "rotation": [0, 45, 0], "fill": 1.28e-7, "density": 1000}})",
            0.1 + 0.031 * jar);
    }
    Simulation simulation(scene_of(R"("bodies": [)" + bodies + "]"), test_backend());
    for (int frame = 1; frame <= 10; ++frame) {
        simulation.advance_to(frame / 30.0);
        const Particles particles = simulation.particles();
        for (const auto& particle : particles.velocities) ASSERT_LT(length(particle.velocity), 1) << frame;
    }
}

TEST(Pressure, ConvergesInALongPipeThatIsTooSmallForTheMultigrid) {
    Simulation simulation(scene_of(R"("solver": {"max_density_error": 1e-6},
        "bodies": [{"shape": {"type": "tank", "size": [0.012, 2.7, 0.012]}, "fill": 3.7e-4}])"),
                          test_backend());
    EXPECT_LE(simulation.advance_to(0.02).density_error, 1e-6);
}

/// A pipe that is 240 particles tall is being lifted. A whole step takes about an iteration for each of them.
Simulation lifted_pipe(int max_iterations) {
    Scene scene = scene_of(R"("bodies": [{"shape": {"type": "tank", "size": [0.012, 1.1, 0.012]}, "fill": 1.4e-4,
        "keyframes": [{"time": 0.1, "position": [0, 0.005, 0]}]}])");
    Simulation started(scene, test_backend());
    started.advance_to(0.01);
    scene.solver.max_iterations = max_iterations;
    return {scene, test_backend(), started.state()};
}

TEST(Pressure, ThatNeedsTooManyIterationsIsSolvedInShorterSteps) {
    Simulation usual = lifted_pipe(4000);
    Simulation capped = lifted_pipe(210);
    EXPECT_NEAR(capped.advance_to(0.1).forces[0].y / usual.advance_to(0.1).forces[0].y, 1, 0.02);
    EXPECT_NEAR(centre_of(capped.particles()).y, centre_of(usual.particles()).y, 0.0005);
    EXPECT_GT(capped.totals().steps, usual.totals().steps);
}

TEST(Pressure, ThatNoShorterStepSolvesStopsTheSimulationAndChangesNothing) {
    Simulation simulation = lifted_pipe(2);
    const auto bytes = [&] {
        SimulationState state = simulation.state();
        state.sleep = {};
        return encode_checkpoint({"", "", state});
    };
    const std::string before = bytes();
    EXPECT_THROW(simulation.advance_to(0.1), SimulationError);
    EXPECT_TRUE(bytes() == before);
}

TEST(Taps, EmitEvenlyWithNoLayers) {
    Simulation simulation(scene_of(R"("emitters": [{"position": [0, 0, 0], "radius": 0.02, "flow": 1.28e-4}])"),
                          test_backend());
    // A layer of 79 particles is due every 40 ms.
    for (int frame = 1; frame <= 20; ++frame) {
        simulation.advance_to(0.005 * frame);
        ASSERT_NEAR(static_cast<double>(simulation.totals().emitted), 10 * frame, 3);
    }
}

TEST(Taps, WaitWhileASealedJarIsFull) {
    const auto run = [](const std::string& lid) {
        Simulation simulation(scene_of(R"("liquid": {"spacing": 0.005},
            "bodies": [{"shape": {"type": "glass", "radius": 0.02, "height": 0.04, "lid": )" +
                                       lid + R"(}}],
            "emitters": [{"position": [0, 0.03, 0], "radius": 0.006, "flow": 5e-5}])"),
                              test_backend());
        const bool has_waited = simulation.advance_to(2).warnings.contains(
            "emitters[0] has no room for more liquid, and waits until it has");
        return std::pair(has_waited, static_cast<double>(simulation.totals().emitted) * cubed(0.005));
    };
    const auto [sealed_waited, sealed_m3] = run("true");
    EXPECT_TRUE(sealed_waited);
    EXPECT_NEAR(sealed_m3 / (pi * squared(0.02) * 0.04), 1, 0.05);
    const auto [open_waited, open_m3] = run("false");
    EXPECT_FALSE(open_waited);
    EXPECT_NEAR(open_m3, 1e-4, 2e-6);
}

TEST(Taps, NeverWaitInASmallOpenCup) {
    // Whether the jet compresses the whole cup for a moment is a matter of chance, which the spacing's last digit
    // decides.
    for (int packing = 0; packing < 40; ++packing) {
        Scene scene = scene_of(R"("bodies": [{"shape": {"type": "glass", "radius": 0.02, "height": 0.04}}],
            "emitters": [{"position": [0, 0.03, 0], "radius": 0.006, "flow": 5e-5}])");
        scene.liquid.spacing = 0.005F * (1 - 1e-6F * static_cast<float>(packing));
        Simulation simulation(scene, test_backend());
        simulation.advance_to(1);
        EXPECT_NEAR(simulation.totals().emitted, 400, 1) << packing;
    }
}

TEST(Taps, NeverOverfillASealedJar) {
    for (const double flow : {1e-4, 1.5e-4, 2e-4, 2.5e-4, 3e-4}) {
        Scene scene =
            scene_of(R"("bodies": [{"shape": {"type": "glass", "radius": 0.025, "height": 0.06, "lid": true}}],
            "emitters": [{"position": [0, 0.05, 0], "radius": 0.01}])");
        scene.emitters[0].flow = flow;
        Simulation simulation(scene, test_backend());
        simulation.advance_to(2);
        const double volume = static_cast<double>(simulation.totals().emitted) * cubed(0.004);
        EXPECT_NEAR(volume / cavity_volume(scene.bodies[0].shape), 1, 0.03) << flow;
    }
}

}  // namespace
}  // namespace decant
