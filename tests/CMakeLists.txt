find_package(GTest REQUIRED)
find_program(DECANT_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH)  # the one that has the system's packages
find_program(DECANT_PYTHON python3 REQUIRED)
include(GoogleTest)

add_executable(decant_tests)
target_sources(decant_tests PRIVATE
  apps/library_test.cpp
  render/interlace_test.cpp render/interop_test.cpp render/open_water_test.cpp render/optics_test.cpp
  render/refinement_test.cpp render/renderer_test.cpp render/shapes_test.cpp render/stills_test.cpp
  sim/bodies_test.cpp sim/device_test.cpp sim/editing_test.cpp sim/files_test.cpp sim/liquids_test.cpp
  sim/mesh_files_test.cpp sim/models_test.cpp sim/particle_files_test.cpp sim/path_test.cpp sim/pictures_test.cpp
  sim/pressure_test.cpp sim/robustness_test.cpp sim/scene_test.cpp sim/sleep_test.cpp sim/smoothing_test.cpp
  sim/sources_test.cpp sim/traffic_test.cpp sim/travel_test.cpp sim/waves_test.cpp
  surface/builders_test.cpp surface/cases_test.cpp surface/streams_test.cpp)
decant_add_kernels(decant_tests ONE_WIDTH SOURCES
  sim/eddies_test.cu sim/neighbours_test.cu surface/sparse_blocks_test.cu)
decant_add_kernels(decant_tests BACKENDS emulated cuda SOURCES sim/launch_graphs_test.cu sim/reduction_test.cu)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/fixtures ${CMAKE_CURRENT_BINARY_DIR}/fixtures SYMBOLIC)
target_link_libraries(decant_tests PRIVATE decant_library_objects GTest::gtest_main draco lz4 lzma meshoptimizer stb z)
set(own_cache XDG_CACHE_HOME=${CMAKE_CURRENT_BINARY_DIR}/cache)
gtest_discover_tests(decant_tests DISCOVERY_MODE PRE_TEST PROPERTIES ENVIRONMENT ${own_cache})

add_library(decant_mock_egl MODULE)
target_sources(decant_mock_egl PRIVATE apps/mock_egl.cpp)
set_target_properties(decant_mock_egl PROPERTIES
  OUTPUT_NAME EGL SUFFIX .so.1 LIBRARY_OUTPUT_DIRECTORY mock_egl CXX_VISIBILITY_PRESET default)

foreach(script run loss mesh input wrong_turns gpu toolkit farm layers window)
  add_test(NAME command.${script} COMMAND ${DECANT_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/apps/${script}_test.py)
  set_tests_properties(command.${script} PROPERTIES ENVIRONMENT "DECANT=$<TARGET_FILE:decant>;${own_cache}")
endforeach()
set_property(TEST command.gpu APPEND PROPERTY ENVIRONMENT DECANT_MOCK_EGL=$<TARGET_FILE_DIR:decant_mock_egl>)
add_test(NAME validation COMMAND ${DECANT_PYTHON} -B ${PROJECT_SOURCE_DIR}/apps/scripts/validate.py)
set_tests_properties(validation PROPERTIES ENVIRONMENT "DECANT=$<TARGET_FILE:decant>;${own_cache}")
