find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

add_executable(decant
  batch/frame_exporter.cpp batch/progress.cpp batch/run_command.cpp batch/run_plan.cpp batch/stats_file.cpp
  bench_command.cpp main.cpp options.cpp /tmp/stubs.cpp)
set_target_properties(decant PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(decant PRIVATE DECANT_VERSION="${PROJECT_VERSION}")
# Parsing a command line needs no speed, and CLI11 takes three times as long to compile with it.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)
target_compile_options(decant PRIVATE ${DECANT_COLD_CODE})
target_link_libraries(decant PRIVATE decant_render CLI11::CLI11 nlohmann_json::nlohmann_json)
