// The code that drives a GPU, on emulated machines with each kind of fault.

#include "sim/compute/emulation/cuda_runtime.hpp"
#include "sim/compute/emulation/machine.hpp"
#include "sim/compute/emulation/traffic.hpp"
#include "sim/state/checkpoint.hpp"
#include "surface/simulated.hpp"
#include "tests/support.hpp"

#include <thread>

namespace decant {
namespace {

Scene floating_ball(const std::string& spacing = "0.02") {
    return scene_of(R"("liquid": {"spacing": )" + spacing + R"(}, "bodies": [
        {"shape": {"type": "tank", "size": [0.16, 0.2, 0.08]}, "fill": 0.001},
        {"shape": {"type": "sphere", "radius": 0.03}, "position": [0, 0.11, 0], "density": 500}])");
}

class Device : public testing::Test {
protected:
    void TearDown() override { emulated::plug_in(""); }

    static std::string bytes_after_a_while_on(const std::string& machine) {
        emulated::plug_in(machine);
        Simulation simulation(floating_ball(), Backend::emulated);
        simulation.advance_to(0.08);
        return encode_checkpoint({"", "", simulation.state()});
    }

    BackendChoice with_fallback() {
        return {Backend::emulated, [this](const std::string& warning) { warnings += warning + "\n"; }};
    }

    std::string warnings;
};

TEST_F(Device, ACardThatCannotRunAKernelIsRefusedWithTheCause) {
    for (const auto& [machine, cause] : {std::pair("no-card", "sees no GPU"),
                                         {"old-driver", "too old: it is for CUDA 11.4, and this build for 13.0"},
                                         {"updated-driver", "restart"},
                                         {"forked", "forked"},
                                         {"old-card", "compute capability 6.1"},
                                         {"new-card", "the driver cannot compile"},
                                         {"other-card", "no code for the card"},
                                         {"busy", "another program"},
                                         {"full", "out of memory"},
                                         {"miscomputes", "wrong result"},
                                         {"watchdog=0", "watchdog"},
                                         {"illegal-address=1", "error 700"},
                                         {"two-cards,busy", "7.5. Emulated card 1"}}) {
        emulated::plug_in(machine);
        EXPECT_TRUE(contains_text(why_unavailable(Backend::emulated).value_or(""), cause)) << machine;
        EXPECT_THROW(choose_backend("emulated"), UnavailableError) << machine;
    }
    EXPECT_TRUE(contains_text(error_of([] { emulated::plug_in("bussy"); }), "busy"));
}

TEST_F(Device, TheUsableOfTwoCardsServesEveryThreadAndLeavesItsCurrentOneAlone) {
    emulated::plug_in("two-cards");
    Simulation simulation(floating_ball(), Backend::emulated);
    EXPECT_TRUE(contains_text(describe(Backend::emulated), "card 1"));
    int current = -1;
    std::thread([&] {
        EXPECT_NO_THROW(simulation.advance_to(0.05));
        emulated::cudaGetDevice(&current);
    }).join();
    EXPECT_EQ(current, 0);
    EXPECT_FALSE(emulated::has_context(0));
}

TEST_F(Device, TheCardThatAHostProgramHasChosenDoesTheWork) {
    emulated::plug_in("twin-cards");
    emulated::cudaSetDevice(1);
    Simulation simulation(floating_ball(), Backend::emulated);
    std::thread([&] { EXPECT_NO_THROW(simulation.advance_to(0.05)); }).join();
    EXPECT_TRUE(contains_text(describe(Backend::emulated), "card 1"));
    EXPECT_FALSE(emulated::has_context(0));
}

TEST_F(Device, AHostProgramKeepsACardThatDecantCannotUse) {
    emulated::plug_in("other-card,twin-cards");
    emulated::cudaSetDevice(0);
    Simulation(floating_ball(), Backend::emulated).advance_to(0.05);
    void* context = nullptr;
    emulated::cuCtxGetCurrent(&context);
    int current = -1;
    emulated::cudaGetDevice(&current);
    EXPECT_NE(context, nullptr);
    EXPECT_EQ(current, 0);
}

TEST_F(Device, ResultsAreTheSameInConvergedWarpsAndHoweverMuchOfAGraphTheDriverRefuses) {
    const std::string expected = bytes_after_a_while_on("sound");
    EXPECT_TRUE(contains_text(describe(Backend::emulated), "graphs with loops"));
    for (const auto& [machine, support] : {std::pair("warps", "graphs with loops"),
                                           {"no-loops", "graphs without loops"},
                                           {"no-updates", "no graphs"},
                                           {"no-graphs", "no graphs"}}) {
        EXPECT_TRUE(bytes_after_a_while_on(machine) == expected) << machine;
        EXPECT_TRUE(contains_text(describe(Backend::emulated), support)) << machine;
    }
}

TEST_F(Device, AFaultAtAnyMomentIsAnErrorOrHandsTheWorkToTheCpu) {
    Simulation reference(floating_ball(), Backend::cpu);
    reference.advance_to(0.2);
    const auto run = [](const BackendChoice& backend) {
        auto simulation = std::make_unique<Simulation>(floating_ball(), backend);
        for (int frame = 1; frame <= 4; ++frame) simulation->advance_to(0.05 * frame);
        return simulation;
    };
    ASSERT_FALSE(why_unavailable(Backend::emulated));
    emulated::traffic() = {};
    run(Backend::emulated);
    const int64_t kernels = emulated::traffic().kernels;
    constexpr int probe_kernels = 30;
    for (int64_t kernel = probe_kernels; kernel < kernels / 2; kernel += 1 + kernel / 8) {
        emulated::plug_in("watchdog=" + std::to_string(kernel));
        warnings.clear();
        const auto simulation = run(with_fallback());
        ASSERT_TRUE(contains_text(warnings, "watchdog")) << kernel;
        EXPECT_EQ(simulation->backend(), Backend::cpu);
        EXPECT_EQ(simulation->view().count, reference.view().count);
        EXPECT_NEAR(simulation->poses()[1].position.y, reference.poses()[1].position.y, 2e-3) << kernel;
    }
    emulated::plug_in("watchdog=" + std::to_string(kernels / 2));
    EXPECT_THROW(run(Backend::emulated), DeviceError);
}

TEST_F(Device, ASceneThatDoesNotFitGoesToTheCpu) {
    emulated::plug_in("memory=2");
    const Simulation simulation(floating_ball("0.005"), with_fallback());
    EXPECT_TRUE(contains_text(warnings, "its 2 MiB hold about 1000 particles"));
    EXPECT_EQ(simulation.backend(), Backend::cpu);
    EXPECT_GT(simulation.view().count, 7000);
}

TEST_F(Device, ABuilderThatRunsOutOfMemoryTakesItsSimulationAlong) {
    emulated::plug_in("memory=1");
    Simulation simulation(floating_ball(), with_fallback());
    simulation.advance_to(0.05);
    ASSERT_EQ(simulation.backend(), Backend::emulated);
    const auto builder = make_surface_builder(SurfaceKind::marching_cubes, with_fallback());
    const Surface surface = simulation.with_fallback([&] { return surface_of(simulation, *builder, {}, {0.2F}); });
    EXPECT_GT(surface.mesh.triangles.size(), 1000);
    EXPECT_EQ(simulation.backend(), Backend::cpu);
    EXPECT_EQ(simulation.time(), 0.05);
}

}  // namespace
}  // namespace decant
