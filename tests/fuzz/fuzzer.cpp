#include "tests/fuzz/targets.hpp"

extern "C" __attribute__((visibility("default"))) int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t count) {
    decant::fuzz::survive(decant::fuzz::DECANT_FUZZ_TARGET, {reinterpret_cast<const char*>(bytes), count});
    return 0;
}
