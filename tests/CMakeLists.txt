find_package(GTest REQUIRED)
find_program(DECANT_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH)  # the one that has the system's packages
find_program(DECANT_PYTHON python3 REQUIRED)
include(GoogleTest)

add_executable(decant_tests)
decant_add_unit(decant_tests render_tests
  render/interlace_test.cpp render/interop_test.cpp render/open_water_test.cpp render/optics_test.cpp
  render/passes_test.cpp render/refinement_test.cpp render/renderer_test.cpp render/shapes_test.cpp
  render/stills_test.cpp)
decant_add_unit(decant_tests file_tests
  sim/files_test.cpp sim/mesh_files_test.cpp sim/models_test.cpp sim/particle_files_test.cpp sim/path_test.cpp
  sim/pictures_test.cpp sim/scene_test.cpp)
decant_add_unit(decant_tests sim_tests
  sim/air_test.cpp sim/bodies_test.cpp sim/carried_test.cpp sim/device_test.cpp sim/editing_test.cpp
  sim/liquids_test.cpp sim/pressure_test.cpp sim/robustness_test.cpp sim/sleep_test.cpp sim/smoothing_test.cpp
  sim/sources_test.cpp sim/traffic_test.cpp sim/travel_test.cpp sim/waves_test.cpp)
decant_add_unit(decant_tests surface_tests
  surface/builders_test.cpp surface/cases_test.cpp surface/streams_test.cpp apps/library_test.cpp)
decant_add_kernels(decant_tests kernel_tests ONE_WIDTH SOURCES
  sim/census_test.cu sim/eddies_test.cu sim/neighbours_test.cu surface/sparse_blocks_test.cu)
decant_add_kernels(decant_tests device_tests BACKENDS emulated cuda SOURCES
  sim/launch_graphs_test.cu sim/reduction_test.cu)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/fixtures ${CMAKE_CURRENT_BINARY_DIR}/fixtures SYMBOLIC)
target_link_libraries(decant_tests PRIVATE decant_library_objects GTest::gtest_main draco lz4 lzma meshoptimizer stb z)
set(own_cache XDG_CACHE_HOME=${CMAKE_CURRENT_BINARY_DIR}/cache)

# Tests with the label "long" are left out of the quick subset and of the sanitizers' run. Shorter tests run the same code.
string(JOIN : long_tests
  Sleep.LiquidThatCreeps* Floating.DraftsAre* FreeBodies.IceFloatsIn* FreeBodies.ALightCube* Liquids.TwoLayersShear*
  Tension.AStretchedDrop* Shore.TheOceansWaves* HeightTrace.MatchesThePathTracer* HeightTrace.RefractsAPost*
  *Picture.AbsorptionIsSummed* *Picture.AFloorIsDamp*)
gtest_discover_tests(decant_tests DISCOVERY_MODE PRE_TEST TEST_FILTER -${long_tests} PROPERTIES ENVIRONMENT ${own_cache})
gtest_discover_tests(decant_tests DISCOVERY_MODE PRE_TEST TEST_FILTER ${long_tests}
  PROPERTIES ENVIRONMENT ${own_cache} LABELS long)

add_library(decant_mock_egl MODULE)
target_sources(decant_mock_egl PRIVATE apps/mock_egl.cpp)
set_target_properties(decant_mock_egl PROPERTIES
  OUTPUT_NAME EGL SUFFIX .so.1 LIBRARY_OUTPUT_DIRECTORY mock_egl CXX_VISIBILITY_PRESET default)

function(decant_add_script_test name script)
  add_test(NAME ${name} COMMAND ${DECANT_PYTHON} -B ${script} ${ARGN})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "DECANT=$<TARGET_FILE:decant>;${own_cache}")
endfunction()

foreach(script run shot looks loss mesh input usage_hints gpu toolkit farm layers manual window)
  decant_add_script_test(command.${script} ${CMAKE_CURRENT_SOURCE_DIR}/apps/${script}_test.py)
endforeach()
set_property(TEST command.gpu APPEND PROPERTY ENVIRONMENT DECANT_MOCK_EGL=$<TARGET_FILE_DIR:decant_mock_egl>)
set_tests_properties(command.run command.shot command.looks command.loss command.toolkit command.farm command.window
  PROPERTIES LABELS long)
# The window keeps real time, so it must not be starved.
set_tests_properties(command.window PROPERTIES RUN_SERIAL ON)

# Their cost makes CTest start them first, so that short tests fill the cores at the end.
foreach(topic laws air held_out laboratory closed_forms kitchen wetting liquids)
  decant_add_script_test(validation.${topic} ${PROJECT_SOURCE_DIR}/apps/scripts/validate.py
    --only ${topic} --jobs 1 --plot validation_${topic}.png)
  set_tests_properties(validation.${topic} PROPERTIES LABELS long COST 100)
endforeach()
