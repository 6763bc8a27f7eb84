#include "surface/sparse_blocks.hpp"

#include <set>

#include "tests/kernel_test.hpp"

namespace decant::DECANT_TARGET {
namespace {

std::vector<uint64_t> keys_of(const std::vector<BlockRange>& ranges) {
    Buffer<BlockRange> device;
    const BlockRange* uploaded = device.upload(ranges);
    SparseBlocks builder;
    const Blocks blocks = builder.build(
        static_cast<int>(ranges.size()), DECANT_KERNEL(int i) { return uploaded[i]; });
    return download(blocks.keys, blocks.count);
}

DECANT_KERNEL_TEST(SparseBlocks, AreTheUnionOfTheRanges) {
    const BlockRange beyond_grid{ivec3(Blocks::origin), ivec3(Blocks::origin)};
    EXPECT_TRUE(keys_of({beyond_grid}).empty());
    for (int count = 1; count < 60; ++count) {
        Random random(count);
        std::vector<BlockRange> ranges = {beyond_grid};
        std::set<uint64_t> expected;
        for (int k = 0; k < count; ++k) {
            // Many ranges start at the same block, and those that do not are apart.
            const ivec3 low = ivec3(floor(random.in_cube(1))) * 4;
            const ivec3 size = ivec3(random.in_cube(1.99F) + 2.0F) + 1;
            ranges.push_back({low, low + size - 1});
            for (int n = 0; n < size.x * size.y * size.z; ++n)
                expected.insert(Blocks::key_of(low + ivec3(n % size.x, n / size.x % size.y, n / size.x / size.y)));
        }
        ASSERT_EQ(keys_of(ranges), std::vector(expected.begin(), expected.end())) << count;
    }
}

}  // namespace
}  // namespace decant::DECANT_TARGET
