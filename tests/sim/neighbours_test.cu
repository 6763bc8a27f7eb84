#include "sim/sph/neighbours.hpp"

#include <set>

#include "tests/kernel_test.hpp"

namespace decant::DECANT_TARGET {
namespace {

/// `box` shapes the hash table, and may be quite wrong about the points.
void expect_brute_force(std::vector<PositionPressure<>> points, const Box& box, float radius) {
    const int count = static_cast<int>(points.size());
    Buffer<PositionPressure<>> device;
    SpatialHash hash;
    const std::vector<int> order = download(hash.sort(device.upload(points), count, box, radius), count);
    ASSERT_EQ(std::set(order.begin(), order.end()).size(), points.size());
    const std::vector<PositionPressure<>> unsorted = points;
    for (int i = 0; i < count; ++i) points[i] = unsorted[order[i]];
    points.resize(round_up_to_lanes(count) + 1, {vec3(-inactive_m), 0});

    NeighbourSearch search;
    NeighbourLists lists = search.find(hash.cells(), device.upload(points), count, radius);
    auto batches = download(lists.batches, round_up_to_lanes(count) / lane_count + 1);
    const auto offsets = download(
        lists.offsets, std::max<size_t>(lists.row_stride, 2 * round_up_to_lanes(count)) * search.slots_per_particle());
    lists.batches = batches.data();
    for (int i = 0; i < count; ++i) {
        std::multiset<size_t> found;
        lists.for_each(i - i % lane_count, [&](size_t slot) {
            const uint32_t offset = offsets[slot + i % lane_count];
            if (offset != lists.padding_offset) found.insert(index_of(offset));
        });
        std::multiset<size_t> expected;
        for (int other = 0; other < count; ++other) {
            if (other != i && distance(points[i].position, points[other].position) < radius) expected.insert(other);
        }
        ASSERT_EQ(found, expected) << "particle " << i << " of " << count;
    }
}

DECANT_KERNEL_TEST(Neighbours, EqualBruteForce) {
    for (const int count : {1, 2, 17, 129, 700, 1500}) {
        Random random(count);
        const float radius = std::pow(10.0F, random.uniform(-3, 1));
        const float half = 0.5F * radius * std::cbrt(static_cast<float>(count) / 5);
        const vec3 centre = random.in_cube(20 * radius);
        std::vector<PositionPressure<>> points(count);
        for (PositionPressure<>& point : points) point.position = centre + random.in_cube(half);
        expect_brute_force(points, {centre - half, centre + half}, radius);
        expect_brute_force(points, {}, radius);
        // A clump needs longer lists than usual.
        std::vector<PositionPressure<>> clumped = points;
        for (int k = 0; k < std::min(count / 2, 400); ++k) clumped[k].position = centre + random.in_cube(0.6F * radius);
        expect_brute_force(clumped, {centre - half, centre + half}, radius);
        points.back().position += vec3(1e5F * radius);
        expect_brute_force(points, {centre - half, points.back().position}, radius);
    }
}

DECANT_KERNEL_TEST(Neighbours, ThatCannotAllBeListedAreAnError) {
    std::vector<PositionPressure<>> points(max_neighbours + 2);
    Random random(1);
    for (PositionPressure<>& point : points) point.position = random.in_cube(0.1F);
    EXPECT_THROW(expect_brute_force(points, {}, 1), SolverFailure);
}

}  // namespace
}  // namespace decant::DECANT_TARGET
