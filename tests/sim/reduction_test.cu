#include "sim/compute/reduction.hpp"

#include "sim/compute/emulation/machine.hpp"
#include "sim/compute/launch.hpp"
#include "tests/kernel_test.hpp"

namespace decant::DECANT_TARGET {
namespace {

DECANT_KERNEL_TEST(Reduction, ThreadsOfOneWarpKeepTheirOwnSumsApart) {
    emulated::plug_in("warps");
    Reduction<Sum> of_even;
    Reduction<Sum> of_odd;
    const ReductionSlots<Sum> even = of_even.start(2);
    const ReductionSlots<Sum> odd = of_odd.start(2);
    launch(
        "sum", 100, DECANT_KERNEL(int i) { (i % 2 == 0 ? even : odd).accumulate(i < 10 ? 0 : 1, i); });
    EXPECT_EQ(of_even.totals(0, 2), (std::vector<int64_t>{20, 2430}));
    EXPECT_EQ(of_odd.totals(0, 2), (std::vector<int64_t>{25, 2475}));
    emulated::plug_in("");
}

}  // namespace
}  // namespace decant::DECANT_TARGET
