#include <optional>

#include "sim/compute/buffer.hpp"
#include "sim/compute/emulation/machine.hpp"
#include "sim/compute/launch.hpp"
#include "tests/kernel_test.hpp"

namespace decant::DECANT_TARGET {
namespace {

struct Sums {
    int rounds;
    int total;
    bool is_done;
};

/// Adds `term` so many times in a loop that the device ends, and then doubles the total.
int sum_in_a_loop(Sums* sums, int term, int rounds) {
    zero_bytes(sums, sizeof(Sums));
    repeat_until(&sums->is_done, [=] {
        launch(
            "add", 1, DECANT_KERNEL(int) {
                if (sums->is_done) return;
                sums->total += term;
                sums->is_done = ++sums->rounds == rounds;
            });
    });
    launch(
        "double", 1, DECANT_KERNEL(int) { sums->total *= 2; });
    return download(sums, 1)[0].total;
}

DECANT_KERNEL_TEST(LaunchGraphs, AGraphThatRunsAgainTakesItsNewParameters) {
    ASSERT_FALSE(why_unavailable(this_backend));  // this trial of the card turns graphs on
    Buffer<Sums> sums;
    sums.resize(1);
    LaunchGraphs graphs;
    for (int rounds = 1; rounds < 40; rounds += 3) {
        const int term = 100 - rounds;
        EXPECT_EQ(graphs.queue([&] { return sum_in_a_loop(sums.data(), term, rounds); }), 2 * term * rounds);
    }
}

#ifdef DECANT_TARGET_EMULATED
void increment(int* counter) {
    launch(
        "increment", 1, DECANT_KERNEL(int) { ++*counter; });
}

TEST(LaunchGraphs, AFailureWhileABufferIsFreedIsThrownLater) {
    constexpr int sound_kernels = 100;
    plug_in("watchdog=" + std::to_string(sound_kernels));
    ASSERT_FALSE(why_unavailable(Backend::emulated));  // this trial of the card turns graphs on
    std::optional<Buffer<int>> buffer(std::in_place);
    int* counter = buffer->zeroed(1);
    const auto trip_watchdog = [&] {
        for (int kernel = 0; kernel < 2 * sound_kernels; ++kernel) increment(counter);
    };
    EXPECT_THROW(trip_watchdog(), DeviceError);

    // The destructor submits the recorded launch, and may not throw.
    const auto launch_and_free = [&] {
        increment(counter);
        buffer.reset();
        return 0;
    };
    EXPECT_THROW(LaunchGraphs().queue(launch_and_free), DeviceError);
    EXPECT_FALSE(buffer) << "the launch was recorded, and did not fail at once";
    plug_in("");
}
#endif

}  // namespace
}  // namespace decant::DECANT_TARGET
