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

# decant_add_folders(TARGET [COLD] folder...)
# Compiles the .cpp files of each folder as one unit, since most of the compiler's time goes into library headers. COLD
# is for code that no frame waits on, and is hardly optimised. Together they halve the time of a first build.
function(decant_add_folders target)
  cmake_parse_arguments(PARSE_ARGV 1 arg COLD "" "")
  foreach(folder IN LISTS arg_UNPARSED_ARGUMENTS)
    get_filename_component(folder ${folder} ABSOLUTE)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    list(TRANSFORM sources REPLACE "(.+)" "#include \"\\1\"\n")
    list(JOIN sources "" includes)
    cmake_path(GET folder FILENAME name)
    set(unit ${CMAKE_CURRENT_BINARY_DIR}/folders/${name}.cpp)
    file(CONFIGURE OUTPUT ${unit} CONTENT "${includes}")
    target_sources(${target} PRIVATE ${unit})
    if(arg_COLD)
      set_source_files_properties(${unit} PROPERTIES COMPILE_OPTIONS "$<$<CONFIG:Release>:-Og>")
    endif()
  endforeach()
endfunction()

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
