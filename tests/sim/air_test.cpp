#include "sim/compute/emulation/traffic.hpp"
#include "sim/state/checkpoint.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

std::vector<Pocket> pockets_of(const Simulation& simulation) { return simulation.state().air.pockets; }

double gas_m3_of(const Simulation& simulation) {
    double sum = 0;
    for (const Pocket& pocket : pockets_of(simulation)) sum += pocket.gas_m3;
    return sum;
}

std::string checkpoint_of(const Simulation& simulation) { return encode_checkpoint({"", "", simulation.state()}); }

/// A glass with 40 ml of air in it lies under water, and tips that out.
Scene tipped_bell() {
    return scene_of(R"("liquid": {"spacing": 0.007}, "bodies": [
        {"shape": {"type": "tank", "size": [0.14, 0.2, 0.09]}, "fill": 0.0016},
        {"shape": {"type": "glass", "radius": 0.025, "height": 0.04, "thickness": 0.001}, "position": [0, 0.06, 0],
         "rotation": [0, 0, 180], "air": 4e-5, "keyframes": [{"time": 0.2}, {"time": 0.7, "rotation": [0, 0, 330]}]}])");
}

TEST(Air, ThatABodyStartsWithHasItsVolumeAtAnySpacingAndInAnyShape) {
    for (const std::string shape : {R"("type": "glass", "radius": 0.021, "height": 0.06)",
                                    R"("type": "lathe", "profile": [[0, 0], [0.012, 0.01], [0.026, 0.06]])"}) {
        Scene scene = scene_of(R"("bodies": [{"shape": {"type": "glass", "radius": 0.04, "height": 0.12}, "fill": 4e-4},
            {"position": [0, 0.075, 0], "rotation": [0, 0, 180], "air": 3e-5, "shape": {"thickness": 0.002, )" +
                               shape + "}}]");
        for (const float spacing : {0.004F, 0.0047F, 0.0055F}) {
            scene.liquid.spacing = spacing;
            Simulation simulation(scene, test_backend());
            simulation.advance_to(0.5);
            const double wet_m3 = measure(scene, simulation.particles(), simulation.poses()).volumes[1];
            EXPECT_NEAR((cavity_volume(scene.bodies[1].shape) - wet_m3) / 3e-5, 1, 0.12) << shape << spacing;
            const double layer_m3 = pi * squared(0.021) * scene.liquid.spacing;
            EXPECT_NEAR(gas_m3_of(simulation), 3e-5, layer_m3) << "the grid counts whole cells: " << shape << spacing;
        }
    }
}

TEST(Air, LeavesATippedGlassAsBubblesThatBurst) {
    Simulation simulation(tipped_bell(), test_backend());
    simulation.advance_to(0.2);
    ASSERT_EQ(pockets_of(simulation).size(), 1);
    const Pocket held = pockets_of(simulation)[0];
    EXPECT_NEAR(held.pressure_pa / (9810 * (0.13 - 0.04)), 1, 0.15);
    float highest = 0;
    for (int frame = 11; frame <= 75; ++frame) {
        simulation.advance_to(frame / 50.0);
        for (const Pocket& pocket : pockets_of(simulation)) highest = std::max(highest, pocket.centre.y);
    }
    EXPECT_GT(highest, 0.075) << "which is above the glass";
    EXPECT_LT(gas_m3_of(simulation), 0.1 * held.gas_m3);
    EXPECT_EQ(count_inside(simulation, 0), simulation.totals().seeded);
}

TEST(Air, InASealedHourglassSplitsAndMergesAndKeepsItsGas) {
    Simulation simulation(scene_of(R"("liquid": {"spacing": 0.005}, "bodies": [
        {"name": "glass", "fill": 1.6e-4, "keyframes": [{"time": 0.1}, {"time": 0.5, "rotation": [0, 0, 180]}],
         "shape": {"type": "lathe", "thickness": 0.001, "profile":
            [[0, -0.08], [0.03, -0.08], [0.03, -0.02], [0.016, 0], [0.03, 0.02], [0.03, 0.08], [0, 0.08]]}}])"),
                          test_backend());
    simulation.advance_to(0.1);
    const double gas_m3 = gas_m3_of(simulation);
    EXPECT_NEAR(gas_m3 / (cavity_volume(simulation.scene().bodies[0].shape) - 1.6e-4), 1, 0.05);
    size_t most = 0;
    for (int frame = 6; frame <= 200; ++frame) {
        simulation.advance_to(frame / 50.0);
        most = std::max(most, pockets_of(simulation).size());
        ASSERT_NEAR(gas_m3_of(simulation) / gas_m3, 1, 1e-9) << "in frame " << frame;
    }
    EXPECT_GE(most, 2);
    EXPECT_EQ(pockets_of(simulation).size(), 1);
    EXPECT_LT(centre_of(simulation.particles()).y, -0.04);
}

TEST(Air, InPocketsThatShrinkAwayBecomesWhitewaterThoughTheWaterHasNoFroth) {
    Scene scene = load_scene("bell").scene;
    scene.liquid.froth = 0;
    Simulation simulation(scene, test_backend());
    while (simulation.whitewater().empty() && simulation.time() < 5) simulation.advance_to(simulation.time() + 0.02);
    EXPECT_FALSE(simulation.whitewater().empty());
}

TEST(Air, EscapesThroughAGapUnderALidAndNotWhereTheLidTouches) {
    const auto pressure_under = [](const std::string& height) {
        Simulation simulation(scene_of(R"("liquid": {"spacing": 0.005}, "bodies": [
            {"shape": {"type": "glass", "radius": 0.025, "height": 0.06, "thickness": 0.0005}, "fill": 4e-5},
            {"shape": {"type": "box", "size": [0.07, 0.002, 0.07]}, "position": [0, )" +
                                       height + R"(, 0]}],
            "emitters": [{"position": [0, 0.035, 0], "radius": 0.005, "flow": 3e-5, "stop": 0.3}],
            "probes": [{"name": "air", "position": [0.012, 0.05, 0]}])"),
                              test_backend());
        simulation.advance_to(0.4);
        return simulation.advance_to(0.5).pressures[0];
    };
    const double air_m3 = pi * squared(0.025) * 0.06 - 4e-5;
    EXPECT_NEAR(pressure_under("0.061") / (101325 * (std::pow(air_m3 / (air_m3 - 9e-6), 1.4) - 1)), 1, 0.15);
    EXPECT_EQ(pressure_under("0.07"), 0);
}

TEST(Air, ResumesBitForBitOnEveryBackEndAndAnyNumberOfThreads) {
    std::optional<double> reference_m3;
    for (const Backend backend : all_backends()) {
        Simulation whole(tipped_bell(), backend);
        whole.advance_to(0.3);
        Simulation resumed(tipped_bell(), backend, decode_checkpoint(checkpoint_of(whole), "memory").state);
        if (!reference_m3) reference_m3 = gas_m3_of(whole);
        EXPECT_NEAR(gas_m3_of(resumed) / *reference_m3, 1, 0.02) << name_of(backend);
        whole.advance_to(0.55);
        set_thread_count(5);
        resumed.advance_to(0.55);
        set_thread_count(0);
        EXPECT_FALSE(pockets_of(whole).empty());
        EXPECT_TRUE(checkpoint_of(whole) == checkpoint_of(resumed)) << name_of(backend);
    }
}

TEST(Air, AddsNoWaitForTheDevice) {
    const auto waits_in_a_step = [](bool traps_air) {
        Scene scene = scene_of(R"("liquid": {"spacing": 0.01}, "bodies": [{"fill": 2e-4, "shape":
            {"type": "lathe", "profile": [[0, 0], [0.04, 0], [0.04, 0.08], [0, 0.08]]}}])");
        scene.solver.traps_air = traps_air;
        Simulation simulation(scene, Backend::emulated);
        simulation.advance_to(0.05);
        EXPECT_EQ(pockets_of(simulation).size(), traps_air ? 1 : 0);
        const int64_t steps_before = simulation.totals().steps;
        emulated::traffic() = {};
        simulation.advance_to(0.15);
        EXPECT_EQ(emulated::traffic().allocations, 0);
        return static_cast<double>(emulated::traffic().waits) /
               static_cast<double>(simulation.totals().steps - steps_before);
    };
    EXPECT_EQ(waits_in_a_step(true), waits_in_a_step(false));
}

TEST(Air, IsInAStoredCheckpointOfVersionNine) {
    const std::string path = fixture("version-9.decant");
    const Checkpoint stored = read_checkpoint(path);
    ASSERT_EQ(stored.state.air.pockets.size(), 1);
    Simulation simulation(scene_in(stored, path).scene, test_backend(), stored.state);
    simulation.advance_to(simulation.time() + 0.2);
    EXPECT_EQ(gas_m3_of(simulation), stored.state.air.pockets[0].gas_m3);
    EXPECT_GT(pockets_of(simulation)[0].pressure_pa, 10000);

    Checkpoint damaged = stored;
    damaged.state.air.pockets[0].reference = 2;
    EXPECT_TRUE(contains_text(error_of([&] { decode_checkpoint(encode_checkpoint(damaged), "x"); }), "pockets of air"));
}

TEST(Air, IsRefusedWhereItCannotBeTrapped) {
    const auto error_in = [](const std::string& keys) { return error_of([&] { scene_of(keys); }); };
    EXPECT_TRUE(contains_text(error_in(R"("bodies": [{"shape": {"type": "box"}, "air": 1e-6}])"), "can hold air"));
    EXPECT_TRUE(contains_text(error_in(R"("bodies": [{"shape": {"type": "glass"}, "air": 20}])"), "there is room for"));
    EXPECT_TRUE(contains_text(error_in(R"("solver": {"method": "dfsph"}, "emitters": [{"air": true}])"), "isph"));
}

}  // namespace
}  // namespace decant
