cmake_minimum_required(VERSION 3.25)
project(Decant VERSION 0.1.0 DESCRIPTION "A real-time liquid sandbox" LANGUAGES C CXX)

option(DECANT_CUDA "Build the CUDA back end where the toolkit is found" ON)
option(DECANT_PROGRAM "Build the decant program, beside the library" ${PROJECT_IS_TOP_LEVEL})
option(DECANT_PICTURES "Build the renderers into the library even without the program" OFF)
option(DECANT_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(DECANT_EMULATED "Build the emulated back end even without the tests" OFF)
option(DECANT_UNITY "Compile sources in groups, which is quicker from scratch" ON)
option(DECANT_FUZZERS "Build the fuzzers, which need Clang" OFF)
option(DECANT_COVERAGE "Count the lines that the emulated back end runs" OFF)
set(DECANT_SANITIZERS "" CACHE STRING "The -fsanitize value, if any")
set(DECANT_ARCH native CACHE STRING "The -march value, or portable for any processor and any CUDA card")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_CUDA_VISIBILITY_PRESET hidden)
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_program(DECANT_CCACHE ccache)
if(DECANT_CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${DECANT_CCACHE})
  set(CMAKE_CUDA_COMPILER_LAUNCHER ${DECANT_CCACHE})
endif()

set(march ${DECANT_ARCH})
if(DECANT_ARCH STREQUAL portable)
  string(REPLACE x86_64 x86-64-v2 march ${CMAKE_SYSTEM_PROCESSOR})
  string(REPLACE aarch64 armv8-a+crypto march ${march})  # Highway 1.0 asks for crypto, though none of it is used
endif()

# No -ffast-math: the solver relies on seeing NaN, and on sums that keep their order. Nothing traps on arithmetic, and
# saying so lets GCC lift a division out of a branch in a loop.
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-march=${march};-fno-math-errno;-fno-trapping-math>"
                    "$<$<COMPILE_LANGUAGE:CXX>:-ffp-contract=fast>"
                    "$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wpedantic;-Wshadow>")

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Wno-restrict>)  # GCC bug 105651: false alarms in std::string at -O3
endif()

if(DECANT_SANITIZERS)
  add_compile_options(-fsanitize=${DECANT_SANITIZERS} -fno-sanitize-recover=all -g1)
  add_link_options(-fsanitize=${DECANT_SANITIZERS})
  if(NOT DECANT_FUZZERS)
    # Checks of every reference keep small vectors out of registers, which slows kernels a hundredfold. The address
    # sanitizer still sees any bad access.
    add_compile_options(-fno-sanitize=null,alignment,object-size,pointer-overflow,vptr
                        -fno-sanitize-address-use-after-scope)
  endif()
endif()

if(DECANT_COVERAGE)
  add_link_options(--coverage)
endif()

find_package(PkgConfig REQUIRED)
include(GNUInstallDirs)
include(sim/compute/units.cmake)
include(sim/compute/kernels.cmake)
include(sim/files/io/embed.cmake)

add_subdirectory(sim)
add_subdirectory(surface)
if(DECANT_PROGRAM OR DECANT_PICTURES)
  add_subdirectory(render)
endif()
add_subdirectory(apps/library)
if(DECANT_PROGRAM)
  add_subdirectory(apps)
endif()
if(SKBUILD AND PROJECT_IS_TOP_LEVEL)
  add_subdirectory(apps/python)
elseif(DECANT_PROGRAM)
  include(apps/packaging/packaging.cmake)
endif()
if(DECANT_FUZZERS)
  add_subdirectory(tests/fuzz)
endif()
if(DECANT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
