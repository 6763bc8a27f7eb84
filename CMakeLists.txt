cmake_minimum_required(VERSION 3.25)
project(Decant VERSION 0.1.0 DESCRIPTION "A real-time liquid sandbox" LANGUAGES C CXX)

option(DECANT_CUDA "Build the CUDA back end where the toolkit is found" ON)
option(DECANT_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
set(DECANT_ARCH native CACHE STRING "The -march value, which fixes the SIMD width of the cpu back end")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_program(DECANT_CCACHE ccache)
if(DECANT_CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${DECANT_CCACHE})
  set(CMAKE_CUDA_COMPILER_LAUNCHER ${DECANT_CCACHE})
endif()

# No -ffast-math: the solver relies on seeing NaN, and on sums that keep their order.
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-march=${DECANT_ARCH};-fno-math-errno;-ffp-contract=fast>"
                    "$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wpedantic;-Wshadow>")

# For code that no frame waits on. It halves the time of a first build.
set(DECANT_COLD_CODE "$<$<CONFIG:Release>:-Og>")

find_package(PkgConfig REQUIRED)
include(sim/compute/kernels.cmake)
include(sim/io/embed.cmake)

add_subdirectory(sim)
add_subdirectory(surface)
add_subdirectory(render)
add_subdirectory(apps)
if(DECANT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
