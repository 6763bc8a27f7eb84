// One test for each fault that SPH tools are known for, all with default settings.

#include <future>

#include "sim/solids/distance.hpp"
#include "sim/state/checkpoint.hpp"
#include "sim/state/origin.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

/// A dam break that is `scale` times 20 cm long. Viscosity and tension are left out, as they do not scale.
Scene dam(float scale) {
    Scene scene =
        scene_of(R"("liquid": {"viscosity": 0, "surface_tension": 0}, "bodies": [{"shape": {"type": "tank"}}])");
    scene.liquid.spacing = 0.01F * scale;
    Shape& tank = scene.bodies[0].shape;
    tank.size = vec3(0.2F, 0.4F, 0.06F) * scale;
    tank.thickness = tank.base = 0.004F * scale;
    scene.blocks = {{Box{vec3(-0.1F, 0, -0.03F) * scale, vec3(-0.02F, 0.1F, 0.03F) * scale}}};
    return scene;
}

std::string bytes_of(const Simulation& simulation) { return encode_checkpoint({"", "", simulation.state()}); }

TEST(Leaks, NoneThroughAVeryThinWallAtAnySpeed) {
    for (const std::string method : {"isph", "dfsph", "mueller"}) {
        Simulation simulation(scene_of(R"("liquid": {"spacing": 0.006}, "solver": {"method": ")" + method + R"("},
            "bodies": [{"shape": {"type": "glass", "thickness": 1e-5, "lid": true}, "fill": 1.5e-4}])"),
                              test_backend());
        const long seeded = simulation.totals().seeded;
        simulation.advance_to(0.05);
        simulation.move_body(0, {{0.5, 0.3, 0}, angleAxis(3.0, dvec3(0, 0, 1))}, 0.05 + 1.0 / 60);
        simulation.advance_to(0.1);
        simulation.move_body(0, {}, 0.1001);
        simulation.advance_to(0.2);
        EXPECT_EQ(count_inside(simulation, 0), seeded) << method;
    }
}

class RandomContainer : public testing::TestWithParam<unsigned> {};

TEST_P(RandomContainer, KeepsEveryParticle) {
    Random random(GetParam());
    const float size = std::pow(10.0F, random.uniform(-2, 2));
    Scene scene;
    scene.liquid.spacing = size / random.uniform(10, 13);
    Body& body = scene.bodies.emplace_back();
    const float wall = size * std::pow(10.0F, random.uniform(-3.5F, -1));
    body.shape = {.type = static_cast<ShapeType>(GetParam() % 3),
                  .size = size + random.in_cube(0.3F * size),
                  .radius = size / 2,
                  .height = size,
                  .thickness = wall,
                  .base = wall,
                  .lid = true,
                  .profile = {{0, 0},
                              {size * random.uniform(0.2F, 0.7F), size * random.uniform(0, 0.2F)},
                              {size * random.uniform(0.2F, 0.7F), 0.6F * size},
                              {size * random.uniform(0.2F, 0.7F), size},
                              {0, 1.2F * size}}};
    body.fill = random.uniform(0.2F, 0.8F) * cavity_volume(body.shape);
    double time = 0;
    for (int move = 0; move < 5; ++move) {
        time += std::sqrt(size / 9.81) * std::pow(10.0F, random.uniform(-1.3F, 0.5F));
        body.keyframes.push_back(
            {time, random.in_cube(1.5F * size), random.in_cube(200), move % 2 == 0 ? Ease::linear : Ease::smooth});
    }
    Simulation simulation(scene, test_backend());
    simulation.advance_to(1.3 * time);
    ASSERT_GT(simulation.totals().seeded, 50);
    EXPECT_EQ(simulation.totals().lost, 0);
    EXPECT_EQ(simulation.view().count, simulation.totals().seeded);
    EXPECT_EQ(count_inside(simulation, 0), simulation.totals().seeded);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomContainer, testing::Range(0U, 18U));

TEST(Leaks, TanksThatShareAThinWallKeepTheirLevel) {
    const std::string glass = R"("liquid": {"spacing": 0.01}, "bodies": [
        {"shape": {"type": "tank", "size": [0.06, 0.2, 0.06], "thickness": 1e-4}, "fill": 3.6e-4},
        {"shape": {"type": "tank", "size": [0.06, 0.2, 0.06], "thickness": 1e-4}, "fill": 3.6e-4, "position": [0.0602, 0, 0]}])";
    Simulation simulation(scene_of(glass), test_backend());
    simulation.advance_to(1);
    EXPECT_NEAR(centre_of(simulation.particles()).y, 0.05, 0.0015);
    EXPECT_EQ(count_inside(simulation, 0), 360);
}

TEST(Leaks, ViscosityDoesNotActThroughAThinWall) {
    Scene scene = scene_of(R"("gravity": [0, 0, 0], "liquid": {"spacing": 0.01, "viscosity": 1, "surface_tension": 0},
        "bodies": [{"shape": {"type": "box", "size": [1e-4, 0.3, 0.3]}}],
        "blocks": [{"min": [-0.0301, 0, 0], "max": [-0.0001, 0.04, 0.04]}, {"min": [0.0001, 0, 0], "max": [0.0301, 0.04, 0.04]}])");
    for (const SolverMethod method : {SolverMethod::isph, SolverMethod::dfsph}) {
        SCOPED_TRACE(static_cast<int>(method));
        scene.solver.method = method;
        SimulationState state = Simulation(scene, test_backend()).state();
        ASSERT_EQ(state.particles.size(), 96);
        for (size_t i = 0; i < 96; ++i)
            state.particles.velocities[i].velocity.z = state.particles.positions[i].position.x < 0 ? 0.1F : 0;
        Simulation simulation(scene, test_backend(), state);
        simulation.advance_to(0.05);
        const Particles particles = simulation.particles();
        vec2 mean_speeds(0);  // of the sliding block, and of the one behind the wall
        for (size_t i = 0; i < particles.size(); ++i)
            mean_speeds[particles.positions[i].position.x < 0 ? 0 : 1] += particles.velocities[i].velocity.z / 48;
        EXPECT_GT(mean_speeds[0], 0.05);
        EXPECT_NEAR(mean_speeds[1], 0, 1e-5);
    }
}

TEST(Squeeze, APressDrivesLiquidOutWithoutExplosion) {
    Simulation simulation(scene_of(R"("liquid": {"spacing": 0.01}, "bodies": [
        {"shape": {"type": "tank", "size": [0.16, 0.6, 0.1]}, "fill": 6.4e-4},
        {"shape": {"type": "box", "size": [0.1, 0.1, 0.099]}, "position": [0, 0.1, 0],
         "keyframes": [{"time": 0.6, "position": [0, 0.05, 0], "ease": "linear"}]}])"),
                          test_backend());
    for (int frame = 1; frame <= 50; ++frame) {
        simulation.advance_to(0.02 * frame);
        ASSERT_LT(rms_speed_of(simulation.particles()), 1) << simulation.time();
    }
    EXPECT_EQ(count_inside(simulation, 0), 640);
}

TEST(Squeeze, TrappedLiquidStaysInsideAndRecoversItsVolume) {
    Simulation simulation(scene_of(R"("liquid": {"spacing": 0.01}, "bodies": [
        {"shape": {"type": "tank", "size": [0.06, 0.2, 0.06], "lid": true}, "fill": 2.16e-4},
        {"shape": {"type": "box", "size": [0.08, 0.04, 0.08]}, "position": [0, 0.09, 0],
         "keyframes": [{"time": 0.3, "position": [0, 0.06, 0]}, {"time": 0.6, "position": [0, 0.15, 0]}]}])"),
                          test_backend());
    simulation.advance_to(4);
    EXPECT_EQ(count_inside(simulation, 0), 216);
    EXPECT_LT(rms_speed_of(simulation.particles()), 0.1);
    EXPECT_NEAR(centre_of(simulation.particles()).y, 0.03, 0.0015);  // it has its volume back
}

TEST(Seeding, SkipsSolidsAndEarlierBlocksAndStartsCalm) {
    Simulation simulation(scene_of(R"("liquid": {"spacing": 0.01}, "bodies": [
        {"shape": {"type": "tank", "size": [0.133, 0.2, 0.087]}},
        {"shape": {"type": "capsule", "radius": 0.02, "height": 0.03}, "position": [0, 0.04, 0], "rotation": [0, 0, 60]}],
        "blocks": [{"min": [-0.0665, 0, -0.0435], "max": [0.02, 0.08, 0.0435]},
                   {"min": [-0.02, 0, -0.0435], "max": [0.0665, 0.08, 0.0435]}])"),
                          test_backend());
    const double volume = 0.133 * 0.087 * 0.08 - pi * 4e-4 * (0.03 + 0.08 / 3);
    EXPECT_NEAR(simulation.view().count * 1e-6 / volume, 1, 0.05);
    for (const auto& particle : simulation.particles().positions) {
        ASSERT_GT(nearest_surface(simulation.solids().on_host(), particle.position, 1).distance, 0);
    }
    for (int frame = 1; frame <= 20; ++frame) {
        simulation.advance_to(0.02 * frame);
        ASSERT_LT(max_speed_of(simulation.particles()), 0.6);
    }
}

TEST(Rest, WaterTouchesTheWallStandsAtItsLevelAndIsStill) {
    Simulation simulation(scene_of(R"("bodies": [{"shape": {"type": "glass", "radius": 0.027}, "fill": 1e-4}])"),
                          test_backend());
    simulation.advance_to(2.5);
    const Particles particles = simulation.particles();
    float widest = 0;
    for (const auto& particle : particles.positions)
        widest = std::max(widest, std::hypot(particle.position.x, particle.position.z));
    EXPECT_GT(widest, 0.027 - 0.6 * 0.004);
    EXPECT_NEAR(2 * centre_of(particles).y / (1e-4 / (pi * 0.027 * 0.027)), 1, 0.03);
    EXPECT_LT(rms_speed_of(particles), 0.01);
}

TEST(Rest, ADeepTankStaysStable) {
    Simulation simulation(scene_of(R"("liquid": {"spacing": 0.02},
        "bodies": [{"shape": {"type": "tank", "size": [0.16, 1.5, 0.1]}, "fill": 0.016}])"),
                          test_backend());
    simulation.advance_to(3);
    EXPECT_NEAR(centre_of(simulation.particles()).y, 0.5, 0.015);
    EXPECT_LT(rms_speed_of(simulation.particles()), 0.02 * std::sqrt(9.81));
}

TEST(Scale, ACentimetreAndAHundredMetresBehaveAlike) {
    std::vector<vec3> centres;
    for (const float scale : {1.0F, 0.05F, 500.0F}) {
        Simulation simulation(dam(scale), test_backend());
        simulation.advance_to(0.2 * std::sqrt(scale));
        centres.push_back(centre_of(simulation.particles()) / scale);
        EXPECT_LT(distance(centres.back(), centres.front()), 0.0005) << scale;
    }
    EXPECT_GT(centres.front().x, -0.03);
}

TEST(Origin, AScenesPlaceDoesNotMatter) {
    const vec3 offset(1024, -512, 2048);
    Simulation near(dam(1), test_backend());
    Simulation far(relative_to(dam(1), -offset), test_backend());
    near.advance_to(0.2);
    far.advance_to(0.2);
    EXPECT_LE(far.totals().steps, near.totals().steps * 11 / 10);
    EXPECT_LT(distance(centre_of(far.particles()) - offset, centre_of(near.particles())), 5e-4);
    EXPECT_EQ(far.poses()[0].position, dvec3(offset));

    Simulation resumed(far.scene(), test_backend(), decode_checkpoint(bytes_of(far), "memory").state);
    far.advance_to(0.25);
    resumed.advance_to(0.25);
    EXPECT_TRUE(bytes_of(far) == bytes_of(resumed));
}

TEST(Origin, ASceneTooWideForItsSpacingGetsAWarning) {
    const auto warnings = [](const std::string& x) {
        return parse_scene(R"({"version": 1, "bodies": [{"shape": {"type": "glass"}, "fill": 1e-4},
            {"shape": {"type": "glass"}, "fill": 1e-4, "position": [)" +
                           x + ", 0, 0]}]}")
            .warnings;
    };
    EXPECT_TRUE(warnings("10").empty());
    ASSERT_EQ(warnings("1000").size(), 1);
    EXPECT_TRUE(contains_text(warnings("1000")[0], "too wide for its spacing"));
}

TEST(Runaway, ALoneParticleDoesNotShortenTheStep) {
    const Scene scene = dam(1);
    Simulation plain(scene, test_backend());
    SimulationState state = plain.state();
    state.particles.add({0, 1000, 0}, {300, 0, 0}, state.particles.size());
    state.particles.velocities.back().density = 0.32F;
    Simulation with_runaway(scene, test_backend(), state);
    plain.advance_to(0.2);
    with_runaway.advance_to(0.2);
    EXPECT_EQ(with_runaway.view().count, plain.view().count + 1);
    EXPECT_LE(with_runaway.totals().steps, plain.totals().steps * 5 / 4);
}

TEST(Empty, NoLiquidIsAValidState) {
    Simulation nothing(Scene{}, test_backend());
    nothing.advance_to(0.1);
    EXPECT_EQ(nothing.time(), 0.1);
    Simulation falling(scene_of(R"("blocks": [{"min": [0, 0, 0], "max": [0.02, 0.02, 0.02]}])"), test_backend());
    falling.advance_to(1);
    EXPECT_EQ(falling.view().count, 0);
    EXPECT_EQ(falling.totals().lost, 125);
}

TEST(NonFinite, StopsTheRunWithAMessage) {
    SimulationState state = Simulation(dam(1), test_backend()).state();
    state.particles.velocities[7].velocity.x = std::numeric_limits<float>::quiet_NaN();
    try {
        Simulation(dam(1), test_backend(), state).advance_to(0.1);
        FAIL() << "it went on";
    } catch (const std::runtime_error& error) {
        EXPECT_TRUE(contains_text(error.what(), "not finite"));
    }
}

const std::string busy_scene = R"("liquid": {"spacing": 0.01, "viscosity": 3}, "bodies": [
    {"shape": {"type": "tank", "size": [0.2, 0.2, 0.1]}, "fill": 1e-3},
    {"shape": {"type": "box", "size": [0.04, 0.04, 0.04]}, "position": [0, 0.08, 0], "rotation": [10, 20, 30], "density": 900}],
    "emitters": [{"position": [-0.06, 0.12, 0], "radius": 0.015, "flow": 4e-4}],
    "drains": [{"min": [0.08, 0, -0.05], "max": [0.1, 0.02, 0.05]}])";

std::string bytes_of_busy_scene_on(Backend backend) {
    Simulation simulation(scene_of(busy_scene), backend);
    simulation.advance_to(0.15);
    return bytes_of(simulation);
}

TEST(Determinism, AnyThreadCountGivesTheSameBytes) {
    std::vector<std::string> results;
    for (const int threads : {1, 2, 5}) {
        set_thread_count(threads);
        results.push_back(bytes_of_busy_scene_on(Backend::cpu));
        EXPECT_TRUE(results.back() == results.front()) << threads << " threads";
    }
    set_thread_count(0);
}

// A card has no count of threads to set. The order in which it runs them changes when other work shares it.
TEST(Determinism, ACardGivesTheSameBytesAloneAndBesideOtherWork) {
    for (const Backend backend : device_backends()) {
        const std::string alone = bytes_of_busy_scene_on(backend);
        auto other = std::async(std::launch::async, bytes_of_busy_scene_on, backend);
        EXPECT_TRUE(bytes_of_busy_scene_on(backend) == alone) << name_of(backend);
        EXPECT_TRUE(other.get() == alone) << name_of(backend);
    }
}

TEST(Determinism, ACheckpointResumesBitForBitOnTheBackEndThatWroteIt) {
    for (const Backend backend : all_backends()) {
        SCOPED_TRACE(name_of(backend));
        Simulation whole(scene_of(busy_scene), backend);
        whole.advance_to(0.15);
        Simulation resumed(scene_of(busy_scene), backend, decode_checkpoint(bytes_of(whole), "memory").state);
        whole.advance_to(0.3);
        resumed.advance_to(0.3);
        EXPECT_TRUE(bytes_of(whole) == bytes_of(resumed));

        const Totals& totals = whole.totals();
        EXPECT_NEAR(static_cast<double>(totals.emitted) * 1e-6, 4e-4 * 0.3, 1e-5);
        EXPECT_GT(totals.drained, 0);
        EXPECT_EQ(whole.view().count, totals.seeded + totals.emitted - totals.drained - totals.lost);
    }
}

TEST(Backends, EveryAvailableOneAgreesWithTheCpu) {
    Scene mueller = dam(1);
    mueller.solver.method = SolverMethod::mueller;
    Scene dfsph = scene_of(busy_scene);
    dfsph.solver.method = SolverMethod::dfsph;
    Scene multigrid = dam(1);
    multigrid.liquid.spacing = 0.004F;
    for (const Scene& scene : {scene_of(busy_scene), multigrid, dfsph, mueller}) {
        Simulation reference(scene, Backend::cpu);
        reference.advance_to(0.12);
        for (const Backend backend : device_backends()) {
            Simulation other(scene, backend);
            other.advance_to(0.12);
            EXPECT_LT(distance(centre_of(other.particles()), centre_of(reference.particles())), 5e-4)
                << name_of(backend);
            EXPECT_NEAR(rms_speed_of(other.particles()) / rms_speed_of(reference.particles()), 1, 0.05);
        }
    }
}

TEST(Backends, EmulatedDeviceMemoryIsUnreadableFromTheHost) {
    const Simulation simulation(dam(1), Backend::emulated);
    GTEST_FLAG_SET(death_test_style, "threadsafe");
    EXPECT_DEATH(std::printf("%f", simulation.view().positions[0].pressure), "");
}

}  // namespace
}  // namespace decant
