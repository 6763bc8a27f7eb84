#include "sim/air/census.hpp"

#include "tests/kernel_test.hpp"

namespace decant::DECANT_TARGET {
namespace {

/// A region of air, with its areas in square spacings.
struct Found {
    uint32_t cells;
    uint32_t area;
    std::vector<uint32_t> areas_of_last_pockets;
};

/// The gas of each region, when pockets that held `last_gas` have become them. A particle has the volume 1.
std::vector<double> gas_of(const std::vector<Found>& found, const std::vector<double>& last_gas) {
    const auto units = [](uint32_t area) {
        return static_cast<uint32_t>(static_cast<float>(area) / Region::area_unit);
    };
    const auto census = std::make_unique<Census>();
    for (const double gas : last_gas) census->last.pockets[census->last.count++] = {.gas_m3 = gas, .volume_m3 = gas};
    for (const Found& each : found) {
        Region& region = census->regions[++census->count];
        region.cells = each.cells;
        region.area = region.aired_area = units(each.area);
        std::ranges::transform(each.areas_of_last_pockets, region.shared_areas + 1, units);
    }
    PocketTable table;
    census->fill_table(table, 1);
    std::vector<double> gas;
    for (int pocket = 1; pocket < table.count; ++pocket) gas.push_back(table.pockets[pocket].gas_m3);
    return gas;
}

DECANT_KERNEL_TEST(Census, SharesGasByVolumeBetweenTwoHalves) {
    const std::vector<double> gas = gas_of({{300, 200, {200}}, {100, 100, {100}}}, {490});
    EXPECT_NEAR(gas[0], 360, 1e-3);
    EXPECT_NEAR(gas[1], 130, 1e-3);
}

DECANT_KERNEL_TEST(Census, LeavesABellItsGasWhenALargerVoidOpensBesideIt) {
    const std::vector<double> gas = gas_of({{460, 660, {30}}, {500, 33, {33}}}, {500});
    EXPECT_GT(gas[1], 480);
    EXPECT_NEAR(gas[0] + gas[1], 500, 1e-9);
}

DECANT_KERNEL_TEST(Census, LeavesABellItsGasWhenOneVoidJoinsItAsAnotherParts) {
    const std::vector<double> gas = gas_of({{590, 90, {50, 40}}, {17, 80, {0, 80}}}, {2, 600});
    EXPECT_GT(gas[0], 580);
    EXPECT_NEAR(gas[0] + gas[1], 602, 1e-9);
}

}  // namespace
}  // namespace decant::DECANT_TARGET
