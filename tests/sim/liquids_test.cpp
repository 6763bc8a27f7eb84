// Scenes with several liquids. apps/scripts/validation/liquids.py has the cases from the laboratory.

#include "sim/scene/liquids.hpp"

#include <fmt/format.h>

#include "sim/scene/save.hpp"
#include "sim/state/checkpoint.hpp"
#include "sim/state/live_edit.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

/// Eight liquids of three families, in a jar with a thin partition, which is shaken.
Scene shaken_jar() {
    std::string blocks;
    for (int k = 0; k < max_liquids; ++k) {
        blocks += fmt::format(R"({{"min": [{}, 0, -0.02], "max": [{}, 0.04, 0.02], "liquid": "{}"}},)", 0.01 * (k - 4),
                              0.01 * (k - 3), k == 0 ? "main" : std::string(1, static_cast<char>('a' + k - 1)));
    }
    return scene_of(R"("liquid": {"spacing": 0.005}, "liquids": {
        "a": {"preset": "ink"}, "b": {"preset": "oil", "density": 680}, "c": {"preset": "honey", "viscosity": 0.5},
        "d": {"preset": "mercury"}, "e": {"preset": "oil"}, "f": {"preset": "milk"}, "g": {"viscosity": 0}},
        "bodies": [
        {"shape": {"type": "tank", "size": [0.08, 0.07, 0.04], "thickness": 0.001, "lid": true}, "keyframes": [
            {"time": 0.15, "position": [0.03, 0.04, 0]}, {"time": 0.3, "position": [0, 0, 0]}]},
        {"shape": {"size": [0.001, 0.03, 0.02]}, "position": [0, 0.02, 0], "keyframes": [
            {"time": 0.15, "position": [0.03, 0.06, 0]}, {"time": 0.3, "position": [0, 0.02, 0]}]}],
        "blocks": [)" +
                    blocks + "]");
}

PerLiquid particles_of_each(const Particles& particles) {
    std::array<double, max_liquids> sums{};
    for (size_t i = 0; i < particles.size(); ++i) {
        for (int liquid = 0; liquid < max_liquids; ++liquid) sums[liquid] += particles.fractions().at(i)[liquid];
    }
    PerLiquid counts;
    std::ranges::copy(sums, counts.values);
    return counts;
}

TEST(Liquids, EightKeepTheirVolumesAndMixOnlyWithinAFamily) {
    Simulation simulation(shaken_jar(), test_backend());
    const PerLiquid before = particles_of_each(simulation.particles());
    simulation.advance_to(0.8);
    const Particles particles = simulation.particles();
    EXPECT_EQ(count_inside(simulation, 0), simulation.totals().seeded);
    for (int liquid = 0; liquid < max_liquids; ++liquid) {
        EXPECT_GT(before[liquid], 100);
        EXPECT_NEAR(particles_of_each(particles)[liquid] / before[liquid], 1, 2e-6) << liquid;
    }
    const std::vector<int> families = families_of_liquids(simulation.scene());
    size_t mixed = 0;
    for (size_t i = 0; i < particles.size(); ++i) {
        const PerLiquid shares = particles.fractions().at(i);
        PerLiquid by_family;
        for (int liquid = 0; liquid < max_liquids; ++liquid) by_family[families[liquid]] += shares[liquid];
        ASSERT_GE(std::ranges::min(shares.values), 0);
        ASSERT_NEAR(by_family[greatest_of(by_family)], 1, 1e-3);
        mixed += shares[greatest_of(shares)] < 0.9 ? 1 : 0;
    }
    EXPECT_GT(mixed, particles.size() / 3);
}

TEST(Liquids, NoDyeCrossesAThinPartition) {
    Simulation simulation(
        scene_of(R"("gravity": [2, -9, 3], "liquid": {"spacing": 0.005}, "liquids": {"dye": {"diffusivity": 1e-5}},
        "bodies": [{"shape": {"type": "tank", "size": [0.06, 0.08, 0.04], "thickness": 0.001}},
                   {"shape": {"size": [0.0005, 0.09, 0.05]}, "position": [0, 0.04, 0]}],
        "blocks": [{"min": [-0.03, 0, -0.02], "max": [0, 0.04, 0.02], "liquid": "dye"},
                   {"min": [0, 0, -0.02], "max": [0.03, 0.04, 0.02]}])"),
        test_backend());
    simulation.advance_to(2);
    const Particles particles = simulation.particles();
    for (size_t i = 0; i < particles.size(); ++i)
        ASSERT_EQ(particles.fractions().at(i)[1], particles.positions[i].position.x < 0 ? 1 : 0);
}

TEST(Liquids, DiffuseAsFickSays) {
    Simulation simulation(scene_of(R"("liquid": {"spacing": 0.005}, "liquids": {"dye": {"diffusivity": 5e-5}},
        "bodies": [{"shape": {"type": "tank", "size": [0.04, 0.2, 0.04]}}],
        "blocks": [{"min": [-0.02, 0, -0.02], "max": [0.02, 0.06, 0.02], "liquid": "dye"},
                   {"min": [-0.02, 0.06, -0.02], "max": [0.02, 0.12, 0.02]}])"),
                          test_backend());
    simulation.advance_to(4);
    const Particles particles = simulation.particles();
    double crossed_m = 0;
    for (size_t i = 0; i < particles.size(); ++i) {
        if (particles.positions[i].position.y > 0.06)
            crossed_m += particles.fractions().at(i)[1] * cubed(0.005) / squared(0.04);
    }
    EXPECT_NEAR(crossed_m / std::sqrt(5e-5 * 4 / pi), 1, 0.08);
}

TEST(Liquids, TwoLayersShearAsTheirViscositiesSay) {
    // Nusselt's film in two layers of one density. The lower one bears the weight of both.
    Simulation simulation(
        scene_of(R"("gravity": [1, 0, 0], "liquid": {"spacing": 0.002, "viscosity": 4, "surface_tension": 0},
        "liquids": {"thin": {"viscosity": 1, "surface_tension": 0, "family": "thin"}},
        "bodies": [{"shape": {"type": "plane"}}],
        "blocks": [{"min": [-0.08, 0, -0.06], "max": [0.08, 0.008, 0.06]},
                   {"min": [-0.08, 0.008, -0.06], "max": [0.08, 0.016, 0.06], "liquid": "thin"}])"),
        test_backend());
    simulation.advance_to(0.4);
    const Particles particles = simulation.particles();
    vec2 sums(0);
    vec2 counts(0);
    for (size_t i = 0; i < particles.size(); ++i) {
        const vec3 position = particles.positions[i].position;
        if (std::hypot(position.x, position.z) > 0.015) continue;
        sums[greatest_of(particles.fractions().at(i))] += particles.velocities[i].velocity.x;
        counts[greatest_of(particles.fractions().at(i))] += 1;
    }
    const double unit = 1000 * squared(0.008);
    EXPECT_NEAR(sums[0] / counts[0] / (unit * 5 / 6 / 4), 1, 0.15);
    EXPECT_NEAR(sums[1] / counts[1] / (unit * (1.5 / 4 + 1.0 / 3)), 1, 0.15);
}

TEST(Liquids, ResumeBitForBitAndAgreeOnEveryBackEnd) {
    const Scene beer = load_scene("beer", {"liquid.spacing=0.007", "liquids.foam.lifetime=0.5"}).scene;
    const auto bytes_of = [](const Simulation& simulation) { return encode_checkpoint({"", "", simulation.state()}); };
    for (const auto& [scene, seconds] : {std::pair(shaken_jar(), 0.1), std::pair(beer, 0.6)}) {
        std::optional<double> reference;
        for (const Backend backend : all_backends()) {
            Simulation whole(scene, backend);
            whole.advance_to(seconds / 2);
            Simulation resumed(scene, backend, decode_checkpoint(bytes_of(whole), "memory").state);
            whole.advance_to(seconds);
            resumed.advance_to(seconds);
            EXPECT_TRUE(bytes_of(whole) == bytes_of(resumed)) << name_of(backend);
            const Totals& totals = whole.totals();
            EXPECT_EQ(whole.view().count, totals.seeded + totals.emitted - totals.drained - totals.lost);
            const double energy = measure(scene, whole.particles(), whole.poses()).potential_energy;
            if (!reference) reference = energy;
            EXPECT_NEAR(energy / *reference, 1, 0.05) << name_of(backend);
        }
    }
}

TEST(Liquids, OneAloneHasNoFractions) {
    const Particles particles = Simulation(load_scene("pour").scene, test_backend()).particles();
    EXPECT_TRUE(particles.low_fractions.empty() && particles.high_fractions.empty());
}

TEST(Liquids, FoamAloneBurstsAtItsRate) {
    Simulation simulation(load_scene("straw", {"liquid.preset=foam", "liquid.lifetime=2"}).scene, test_backend());
    simulation.advance_to(1);
    EXPECT_NEAR(simulation.view().count / static_cast<double>(simulation.totals().seeded), std::exp(-0.5), 0.03);
}

TEST(Liquids, AStoredCheckpointOfVersionFourResumes) {
    const Checkpoint stored = read_checkpoint(fixture("version-4.decant"));
    Simulation simulation(parse_scene(stored.scene_json).scene, test_backend(), stored.state);
    simulation.advance_to(0.3);
    const PerLiquid counts = particles_of_each(simulation.particles());
    EXPECT_NEAR(counts[liquid_index(simulation.scene(), "main")], 32, 1e-4);
    EXPECT_NEAR(counts[liquid_index(simulation.scene(), "wine")], 16, 1e-4);
}

const std::string glass_of_two = R"("liquid": {"spacing": 0.005}, "liquids": {"oil": {"preset": "oil"}},
    "bodies": [{"name": "cup", "shape": {"type": "glass", "radius": 0.03}, "fill": 5.655e-5}],
    "blocks": [{"min": [-0.03, 0, -0.03], "max": [0.03, 0.05, 0.03], "liquid": "oil")";

TEST(Liquids, ABlockIsCutToItsContainerOrWarnsOfItsCorners) {
    const Simulation simulation(scene_of(glass_of_two + R"(, "container": "cup"}])"), test_backend());
    EXPECT_EQ(count_inside(simulation, 0), simulation.totals().seeded);
    const auto volumes = measure(simulation.scene(), simulation.particles(), simulation.poses()).liquid_volumes[0];
    EXPECT_NEAR(volumes[1] / (pi * squared(0.03) * 0.03), 1, 0.01);
    const std::vector<std::string> warnings = parse_scene(R"({"version": 1, )" + glass_of_two + "}]}").warnings;
    ASSERT_EQ(warnings.size(), 1);
    EXPECT_TRUE(contains_text(warnings[0], "\"container\""));
}

TEST(Liquids, KeepTheirNamesThroughSavingAndEditing) {
    const Scene scene = scene_of(glass_of_two + R"(, "container": "cup"}])");
    const Simulation simulation(scene, test_backend());
    const PerLiquid before = particles_of_each(simulation.particles());
    Scene next = scene;
    next.liquids.push_back({Liquid{.family = "other"}, "brine"});
    next.interfaces.push_back({"oil", "brine", 0.01F});
    next = parse_scene(scene_text(next)).scene;
    ASSERT_EQ(liquid_index(next, "oil"), 2);
    EXPECT_EQ(interface_tension(next, 1, 2), 0.01F);
    EXPECT_FLOAT_EQ(interface_tension(next, 0, 2), 0.04F);

    SimulationState state = *carry_over(scene, simulation.state(), next);
    EXPECT_EQ(particles_of_each(state.particles)[2], before[1]);
    refill(next, state, "brine");
    EXPECT_EQ(particles_of_each(Simulation(next, test_backend(), state).particles())[1], before[0]);
    EXPECT_TRUE(contains_text(error_of([&] { Simulation(scene, test_backend(), state); }), "other liquids"));
}

TEST(Liquids, MistakesNameTheirCause) {
    const std::string oil = R"("liquids": {"oil": {"preset": "oil"}}, )";
    const std::vector<std::pair<std::string, std::string>> cases = {
        {oil + R"("emitters": [{"liquid": "oyl"}])", R"(unknown liquid "oyl"; did you mean "oil"?)"},
        {R"("blocks": [{"max": [0.1, 0.1, 0.1], "liquid": "milk"}])", R"(add "milk": {"preset": "milk"})"},
        {R"("liquids": {"a": {}, "b": {}, "c": {}, "d": {}, "e": {}, "f": {}, "g": {}, "h": {}})", "limit of 8"},
        {R"("liquids": {"air": {"density": 1.2}})", "over the limit of 20"},
        {oil + R"("solver": {"method": "dfsph"})", "dfsph simulates one liquid"},
        {oil + R"("solver": {"method": "mueller"})", "mueller simulates one liquid"},
        {oil + R"("waves": {})", "waves has one liquid"},
        {R"("liquids": {"main": {}})", "choose another"},
        {R"("liquids": {"olive oil": {}})", "only letters"},
        {R"("liquids": {"oil": {"spacing": 0.01}})", "liquid.spacing"},
        {R"("liquids": [{"preset": "oil"}])", "a key for each name"},
        {R"("liquids": {"oil": "oil"})", "oil must be an object"},
        {R"("liquids": {"ink": {}}, "interfaces": [{"second": "ink"}])", "both aqueous"},
        {R"("liquid": {"preset": "beer", "head": "foam"})", R"(add "foam")"},
        {oil + R"("liquid": {"head": "oil"})", "froth"},
        {R"("blocks": [{"max": [0.1, 0.1, 0.1], "container": "cup"}])", R"(no container is named "cup")"}};
    for (const auto& [keys, cause] : cases)
        EXPECT_TRUE(contains_text(error_of([&keys = keys] { scene_of(keys); }), cause));
}

}  // namespace
}  // namespace decant
