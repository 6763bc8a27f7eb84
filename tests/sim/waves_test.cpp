// Each model of open water against theory.

#include <fmt/format.h>

#include <complex>
#include <numbers>

#include "sim/state/checkpoint.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

constexpr double gravity = 9.81;

std::string sea_keys(const std::string& ocean, double depth = 500) {
    return fmt::format(R"("liquid": {{"preset": "sea", "spacing": 0.5}},
        "waves": {{"flow": "none", "depth": {}, "size": [8, 8], "ocean": {{{}}}}})",
                       depth, ocean);
}

std::complex<double> wave_in(const WaterField& water, ivec2 cycles) {
    std::complex<double> sum = 0;
    for (int k = 0; k < squared(water.sea_side); ++k) {
        const ivec2 node(k % water.sea_side, k / water.sea_side);
        const double turns = (cycles.x * node.x + cycles.y * node.y) / (1.0 * water.sea_side);
        sum += std::polar<double>(1, -2 * std::numbers::pi * turns) * double{water.sea[k].height};
    }
    return sum;
}

double volume_of(const Simulation& simulation) { return water_volume(simulation.scene(), simulation.state().waves); }

float height_at(const Simulation& simulation, vec2 point) { return simulation.water()->view().at(point).height; }

TEST(Ocean, WavesTravelDownwindAndObeyTheDispersionRelation) {
    for (const double depth : {500.0, 1.5}) {
        Simulation sea(scene_of(sea_keys(R"("wind": [4, 2], "tile": 40, "resolution": 64, "choppiness": 0)", depth)),
                       test_backend());
        const auto before = sea.water();
        sea.advance_to(0.3);
        for (const ivec2 cycles : {ivec2(2, 1), ivec2(5, -3), ivec2(1, 9), ivec2(20, 7)}) {
            const double k = 2 * std::numbers::pi / 40 * length(vec2(cycles));
            const double frequency = -std::arg(wave_in(*sea.water(), cycles) / wave_in(*before, cycles)) / 0.3;
            EXPECT_NEAR(frequency / std::sqrt(gravity * k * std::tanh(k * depth)), 1, 0.01) << depth << ' ' << cycles.x;
        }
    }
}

TEST(Ocean, HeightsHaveTheVarianceOfTheSpectrum) {
    // Phillips's spectrum over the half plane downwind comes to A π l² / 4, and each wave counts with its conjugate.
    const double expected = 2 * 0.00176 * std::numbers::pi * squared(36 / gravity) / 4;
    double variance = 0;
    for (int seed = 1; seed <= 12; ++seed) {
        const Simulation sea(scene_of(sea_keys(fmt::format(R"("wind": [0, 6], "tile": 200, "seed": {})", seed))),
                             test_backend());
        const auto water = sea.water();
        for (const SeaNode& node : water->sea) variance += squared(node.height) / (12.0 * 256 * 256);
    }
    EXPECT_NEAR(variance / expected, 1, 0.08);
}

TEST(Ocean, ChoppyCrestsAreSharperThanTroughsAndCarryTheFoam) {
    Simulation sea(scene_of(sea_keys(R"("wind": [0, 10], "tile": 200, "choppiness": 1.5)")), test_backend());
    sea.advance_to(0.5);
    const auto water = sea.water();
    double second_moment = 0;
    double third_moment = 0;
    dvec3 foam(0);
    for (int k = 0; k < 256 * 256; ++k) {
        const auto height = [&](int dz) { return water->sea[index_in_tile({k % 256, k / 256 + dz}, 256)].height; };
        const double curvature = 2 * height(0) - height(-1) - height(1);
        second_moment += squared(curvature) / (256 * 256);
        third_moment += cubed(curvature) / (256 * 256);
        foam += dvec3(1, height(0), 0) * double{water->sea[k].foam};
    }
    EXPECT_GT(third_moment / std::pow(second_moment, 1.5), 0.3);  // the skewness, which is 0 for linear waves
    EXPECT_GT(foam.y / foam.x, 0.3 * water->sea_deviation);
}

class Flows : public testing::TestWithParam<std::string> {};
INSTANTIATE_TEST_SUITE_P(Waves, Flows, testing::Values("shallow", "river"),
                         [](const auto& test) { return test.param; });

TEST_P(Flows, LongWavesTravelAtTheShallowWaterSpeed) {
    for (const double depth : {0.5, 2.0}) {
        Simulation water(scene_of(fmt::format(R"("liquid": {{"spacing": 0.25}},
            "waves": {{"flow": "{}", "depth": {}, "size": [100, 8]}},
            "blocks": [{{"min": [-50, -1, -4], "max": [-44, {}, 4]}}])",
                                              GetParam(), depth, depth / 200)),
                         test_backend());
        const auto middle_of_wave = [&](double time) {
            water.advance_to(time);
            const std::vector<double> depths = water.state().waves.depths;
            glm::dvec2 sums(0);
            for (int x = 0; x < 400; ++x) sums += glm::dvec2(0.25 * x, 1) * squared(depths[x] - depth);
            return sums.x / sums.y;
        };
        const double start = middle_of_wave(6);
        EXPECT_NEAR((middle_of_wave(14) - start) / 8 / std::sqrt(gravity * depth), 1, 0.03) << depth;
    }
}

std::string valley_keys(const std::string& flow, const std::string& more) {
    return fmt::format(
        R"("liquid": {{"spacing": 0.2}}, "waves": {{"flow": "{}", "level": 0.8, "size": [16, 8], "drop_size": 0.3}},
        "bodies": [{{"shape": {{"type": "terrain", "file": "bundled:gorge", "size": [16, 4, 11]}}}},
                   {{"shape": {{"type": "box", "size": [0.6, 3, 0.6]}}, "position": [4, 1, 0]}}]{})",
        flow, more);
}

TEST_P(Flows, AStillLakeStaysStillAndEmitsNoWhitewater) {
    Scene scene = scene_of(valley_keys(GetParam(), ""));
    scene.liquid.froth = 1;
    Simulation lake(scene, test_backend());
    const WaveState before = lake.state().waves;
    lake.advance_to(10);
    const WaveState after = lake.state().waves;
    EXPECT_GT(std::ranges::count(before.depths, 0.0), 1000);
    EXPECT_GT(volume_of(lake), 1);
    for (size_t k = 0; k < before.depths.size(); ++k) ASSERT_NEAR(after.depths[k], before.depths[k], 1e-9);
    const auto water = lake.water();
    for (const Column& column : water->columns) ASSERT_EQ(column.foam, 0);
    EXPECT_NEAR(water->volume_m3() / volume_of(lake), 1, 1e-3);
    EXPECT_TRUE(lake.whitewater().empty());
}

TEST_P(Flows, AFloodWetsAndDriesLandAndKeepsItsVolume) {
    Simulation flood(scene_of(valley_keys(GetParam(), R"(, "blocks": [{"min": [-8, 0, -4], "max": [-4, 3, 4]}])")),
                     test_backend());
    const double volume = volume_of(flood);
    const std::vector<double> before = flood.state().waves.depths;
    size_t max_drops = 0;
    for (int second = 1; second <= 30; ++second) {
        flood.advance_to(second);
        ASSERT_NEAR(volume_of(flood) / volume, 1, 1e-7);
        ASSERT_GE(std::ranges::min(flood.state().waves.depths), 0);
        max_drops = std::max(max_drops, flood.whitewater().size());
    }
    const std::vector<double> after = flood.state().waves.depths;
    ivec2 wetted_and_dried(0);
    for (size_t k = 0; k < before.size(); ++k)
        wetted_and_dried += ivec2(before[k] == 0 && after[k] > 0.05, before[k] > 0.3 && after[k] < 0.01);
    EXPECT_GT(std::min(wetted_and_dried.x, wetted_and_dried.y), 50);
    EXPECT_EQ(max_drops > 100, GetParam() == "river");
}

TEST(River, SteadyOutflowEqualsInflowAndEveryDropIsCounted) {
    Simulation river(
        scene_of(valley_keys("river", R"(, "emitters": [{"position": [-7.5, 3, 0.5], "radius": 0.5, "flow": 0.8}],
        "drains": [{"min": [7.5, 0, -4], "max": [8, 4, 4]}])")),
        test_backend());
    const double volume = volume_of(river);
    river.advance_to(60);
    const double drained = river.state().waves.drained_m3;
    river.advance_to(80);
    const WaveState state = river.state().waves;
    EXPECT_NEAR((state.drained_m3 - drained) / 20, 0.8, 0.008);
    EXPECT_GT(state.drops.size(), 50);
    EXPECT_NEAR((volume_of(river) + state.drained_m3 - 0.8 * 80) / volume, 1, 1e-5);
}

TEST(River, TooFastForItsColumnsStopsWithTheRemedy) {
    Simulation river(scene_of(R"("liquid": {"spacing": 0.2}, "waves": {"flow": "river", "size": [4, 4]},
        "emitters": [{"position": [0, 1, 0], "radius": 0.2, "flow": 1e9}])"),
                     test_backend());
    try {
        river.advance_to(0.1);
        FAIL() << "the run went on";
    } catch (const std::runtime_error& error) {
        EXPECT_TRUE(contains_text(error.what(), "too deep or fast for its columns; raise liquid.spacing"));
    }
}

TEST(Waves, ATapOnABodyPoursWhereTheBodyHasGone) {
    Simulation pond(scene_of(R"("liquid": {"spacing": 0.2}, "waves": {"size": [12, 4], "depth": 0.5},
        "bodies": [{"name": "arm", "shape": {"type": "sphere", "radius": 0.1}, "position": [-4, 2, 0],
                    "keyframes": [{"time": 0.2, "position": [4, 2, 0]}]}],
        "emitters": [{"body": "arm", "position": [0, -0.5, 0], "radius": 0.4, "flow": 0.2, "start": 0.3}])"),
                    test_backend());
    const float level = height_at(pond, {0, 0});
    pond.advance_to(0.5);
    EXPECT_GT(height_at(pond, {4, 0}), level + 0.01);
    EXPECT_NEAR(height_at(pond, {-4, 0}), level, 1e-4);
}

TEST(Waves, AStateWithOtherColumnsIsRefused) {
    const Scene narrow = scene_of(R"("liquid": {"spacing": 0.2}, "waves": {"size": [4, 4]})");
    const Scene wide = scene_of(R"("liquid": {"spacing": 0.2}, "waves": {"size": [8, 4]})");
    const SimulationState state = Simulation(narrow, test_backend()).state();
    EXPECT_TRUE(contains_text(error_of([&] { const Simulation resumed(wide, test_backend(), state); }), "other waves"));
}

TEST(Ripples, ADisturbanceSpreadsIsotropicallyAtTheRippleSpeed) {
    Simulation pond(scene_of(R"("liquid": {"spacing": 0.02}, "waves": {"flow": "none", "size": [3, 3]})"),
                    test_backend());
    pond.stir({.radius = 0.16F});
    pond.advance_to(1.0 / 30);
    pond.advance_to(2);
    const auto water = pond.water();
    for (const vec2 way : {vec2(1, 0), vec2(0, -1), vec2(0.6F, 0.8F)}) {
        vec2 sums(0);
        for (int k = 0; k < 140; ++k) {
            const float along = 0.01F * static_cast<float>(k);
            sums += vec2(along, 1) * squared(water->view().at(way * along).height);
        }
        EXPECT_NEAR(sums.x / sums.y / 2, std::sqrt(gravity * 8 * 0.02 / (2 * std::numbers::pi)), 0.025);
    }
}

TEST(Shore, TheOceansWavesRunUpABeachWithoutPilingWaterOnIt) {
    Simulation shore(load_scene("shore", {"liquid.spacing=0.6"}).scene, test_backend());
    const auto wet_columns = [&] {
        return std::ranges::count_if(shore.state().waves.depths, [](double depth) { return depth > 0.03; });
    };
    const long still = wet_columns();
    std::vector<long> counts;
    for (int tick = 1; tick <= 120; ++tick) {
        shore.advance_to(tick / 2.0);
        counts.push_back(wet_columns() - still);
    }
    const auto [lowest, highest] = std::ranges::minmax(std::span(counts).last(60));
    const long land = columns_of(shore.scene()).count() - still;
    EXPECT_GT(highest - lowest, land / 20);
    EXPECT_LT(highest, land / 2);
}

std::string float_keys(const std::string& flow, const std::string& body) {
    return fmt::format(R"("liquid": {{"spacing": 0.04}}, "waves": {{"flow": "{}", "level": 2, "size": [3, 3]}},
        "bodies": [{{"position": [0, 2.2, 0], {}}}])",
                       flow, body);
}

TEST(Floating, DraftsAreThoseOfArchimedes) {
    const auto draft = [](const std::string& flow, const std::string& body, double bottom) {
        Simulation simulation(scene_of(float_keys(flow, body)), test_backend());
        simulation.advance_to(40);
        return 2 - simulation.poses()[0].position.y - bottom;
    };
    for (const double density : {30.0, 400.0, 850.0}) {
        const std::string slab = fmt::format(R"("shape": {{"size": [0.6, 0.2, 0.5]}}, "density": {})", density);
        EXPECT_NEAR(draft("shallow", slab, -0.1) / (0.2 * density / 1000), 1, 0.03) << density;
    }
    // A cap of half the radius holds 5/32 of a ball.
    EXPECT_NEAR(draft("river", R"("shape": {"type": "sphere", "radius": 0.2}, "density": 156.25)", -0.2) / 0.1, 1,
                0.03);
    // A concrete tub floats on the air inside it.
    const double walls = 0.62 * 0.52 * 0.31 - 0.6 * 0.5 * 0.3;
    EXPECT_NEAR(draft("none", R"("shape": {"type": "tank", "size": [0.6, 0.3, 0.5], "thickness": 0.01}, "density": 2000,
        "rotation": [0, 20, 0])",
                      -0.01) /
                    (2 * walls / (0.62 * 0.52)),
                1, 0.03);
}

TEST(Floating, BodiesMakeWavesRideThemAndDriftWithARiver) {
    Simulation splash(scene_of(float_keys("none", R"("shape": {"type": "sphere", "radius": 0.15}, "density": 500)")),
                      test_backend());
    float highest = 0;
    for (int tick = 1; tick < 60; ++tick) {
        splash.advance_to(tick / 30.0);
        highest = std::max(highest, height_at(splash, {0.7F, 0}) - 2);
    }
    EXPECT_GT(highest, 0.003);

    Simulation sea(load_scene("ocean").scene, test_backend());
    for (int second = 2; second < 12; ++second) {
        sea.advance_to(second);
        const vec3 buoy = sea.poses()[1].position;
        EXPECT_NEAR(buoy.y, height_at(sea, xz_of(buoy)) + 0.1, 0.45) << second;
    }

    Simulation river(load_scene("river", {"liquid.spacing=0.2"}).scene, test_backend());
    river.advance_to(6);
    EXPECT_GT(river.poses()[0].position.x,
              river.scene().bodies[0].position.x + 2.5);  // the slope alone gives half of that
}

TEST(Waves, ResumeBitForBitOnAnyThreadCount) {
    for (const auto& [name, spacing] :
         {std::pair("shore", 0.8), std::pair("river", 0.2), std::pair("pond", 0.1), std::pair("sparkling", 0.006)}) {
        const Scene scene = load_scene(name, {fmt::format("liquid.spacing={}", spacing)}).scene;
        const auto bytes_of = [](const Simulation& simulation) {
            return encode_checkpoint({"", "", simulation.state()});
        };
        Simulation whole(scene, test_backend());
        whole.advance_to(0.6);
        Simulation resumed(scene, test_backend(), decode_checkpoint(bytes_of(whole), name).state);
        whole.advance_to(1);
        set_thread_count(1);
        resumed.advance_to(1);
        set_thread_count(0);
        EXPECT_TRUE(bytes_of(whole) == bytes_of(resumed)) << name;
    }
}

TEST(Waves, TheCudaPathAgreesWithTheCpu) {
    for (const auto& [name, spacing] : {std::pair("shore", 0.8), std::pair("river", 0.25)}) {
        const Scene scene = load_scene(name, {fmt::format("liquid.spacing={}", spacing)}).scene;
        Simulation reference(scene, Backend::cpu);
        Simulation other(scene, device_backends().back());
        for (Simulation* simulation : {&reference, &other}) simulation->advance_to(0.5);
        for (const vec2 point : {vec2(-5, 0), vec2(3, 0.5F), vec2(7, 1), vec2(12, 13)})
            EXPECT_FLOAT_EQ(std::round(100 * (height_at(other, point) - height_at(reference, point))), 0)
                << name << point.x;
        EXPECT_LT(distance(other.poses()[0].position, reference.poses()[0].position), 1e-3) << name;
    }
}

TEST(Waves, UnsupportedSettingsAreRejectedWithTheirCause) {
    for (const auto& [keys, cause] :
         {std::pair(R"("waves": {}, "gravity": [1, -9, 0])", "straight down"),
          std::pair(R"("waves": {"size": [100, 1]})", "raise liquid.spacing"),
          std::pair(R"("waves": {"ocean": {"resolution": 100}})", "power of two"),
          std::pair(R"("waves": {"ocean": {}, "flow": "river"})", "not river"),
          std::pair(R"("waves": {"flow": "none"}, "emitters": [{}])", "need a flow"),
          std::pair(R"("waves": {}, "bodies": [{"shape": {"type": "glass"}, "fill": 1e-4}])", "no particles"),
          std::pair(R"("bodies": [{"shape": {"type": "terrain", "file": "bundled:moon"}}])", "island, basin and gorge"),
          std::pair(R"("render": {"refraction": "height-trace"})", "draws only")}) {
        EXPECT_TRUE(contains_text(error_of([keys = keys] { scene_of(keys); }), cause));
    }
}

TEST(Whitewater, IsEmittedByAPourAndNotByStillWater) {
    Simulation pour(load_scene("sparkling", {"liquid.fizz=0", "emitters.0.start=0.5", "emitters.0.stop=1"}).scene,
                    test_backend());
    pour.advance_to(0.5);
    EXPECT_TRUE(pour.whitewater().empty());
    pour.advance_to(1);
    EXPECT_GT(std::ranges::count(pour.whitewater(), WhitewaterKind::bubble, &WhitewaterParticle::kind), 100);
    pour.advance_to(5);
    EXPECT_TRUE(pour.whitewater().empty());
}

TEST(Whitewater, BubblesRiseMergeWithoutLosingVolumeAndPop) {
    const Scene scene = load_scene("sparkling", {"liquid.fizz=0", "emitters=[]"}).scene;
    SimulationState state = Simulation(scene, test_backend()).state();
    Random random(3);
    for (int k = 0; k < 500; ++k)
        state.whitewater.push_back(
            {vec3(0, 0.022F, 0) + random.in_cube(0.005F), ball_volume(4e-4F), vec3(0), 0.2F, WhitewaterKind::bubble});
    Simulation glass(scene, test_backend(), state);
    glass.advance_to(0.08);
    double volume = 0;
    double height = 0;
    for (const WhitewaterParticle& bubble : glass.whitewater()) {
        volume += bubble.volume;
        height += bubble.volume * bubble.position.y;
    }
    EXPECT_LT(glass.whitewater().size(), 400);
    EXPECT_NEAR(volume / (500 * ball_volume(4e-4F)), 1, 1e-5);
    // Bubbles of about a millimetre rise at 0.1 m/s.
    EXPECT_NEAR((height / volume - 0.022) / 0.08, 0.11, 0.04);
    glass.advance_to(1.5);
    EXPECT_TRUE(glass.whitewater().empty());
}

}  // namespace
}  // namespace decant
