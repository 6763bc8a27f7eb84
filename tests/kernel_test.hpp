#pragma once
// For tests that are compiled once for each back end.

#include "sim/compute/target.hpp"
#include "tests/support.hpp"

#define DECANT_JOIN(first, second) first##_##second
#define DECANT_NAMED_TEST(suite, name, backend) TEST(suite, DECANT_JOIN(name, backend))

/// A test whose name ends in its back end's. Its body is a free function, which nvcc asks of one that holds a kernel.
/// On CUDA it is skipped unless that is the back end under test.
#define DECANT_KERNEL_TEST(suite, name)                                                                         \
    void suite##name();                                                                                         \
    DECANT_NAMED_TEST(suite, name, DECANT_TARGET) {                                                             \
        if (this_backend == Backend::cuda && test_backend() != Backend::cuda) GTEST_SKIP() << "it needs a GPU"; \
        suite##name();                                                                                          \
    }                                                                                                           \
    void suite##name()
