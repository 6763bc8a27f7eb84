find_package(CLI11 REQUIRED)
find_package(glfw3 3.3 REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(ImGui REQUIRED IMPORTED_TARGET imgui stb)
find_file(DECANT_FONT Inter-Regular.otf PATHS /usr/share/fonts PATH_SUFFIXES opentype/inter inter)
find_path(DECANT_IMGUI_BACKENDS imgui_impl_glfw.h PATHS ${ImGui_INCLUDE_DIRS} PATH_SUFFIXES backends REQUIRED)

add_library(decant_commands OBJECT)
decant_add_unit(decant_commands command_line
  commands/describe.cpp commands/main.cpp commands/usage_hints.cpp)
decant_add_unit(decant_commands commands
  commands/bench_command.cpp commands/check_command.cpp commands/info_command.cpp commands/memory.cpp
  commands/mesh_command.cpp commands/options.cpp commands/render_command.cpp commands/run_command.cpp
  commands/self_test_command.cpp)
decant_add_unit(decant_commands batch
  commands/batch/film_parts.cpp commands/batch/films.cpp commands/batch/frame_exporter.cpp commands/batch/progress.cpp
  commands/batch/run_plan.cpp commands/batch/stats_file.cpp)
target_compile_definitions(decant_commands PUBLIC DECANT_VERSION="${PROJECT_VERSION}")
target_link_libraries(decant_commands PUBLIC decant_render CLI11::CLI11 nlohmann_json::nlohmann_json)

add_executable(decant)
decant_add_unit(decant window
  commands/view_command.cpp window/capture.cpp window/controls.cpp window/document.cpp window/gizmo.cpp
  window/input_follower.cpp window/live_simulation.cpp window/manipulator.cpp window/renderer_supply.cpp
  window/scale.cpp window/timeline.cpp
  window/report.cpp window/rest_detector.cpp window/sandbox.cpp window/sandbox_files.cpp window/scene_renderer.cpp
  window/shared_context.cpp window/viewport.cpp window/window.cpp)
decant_add_unit(decant panels
  window/panels/dialogs.cpp window/panels/form.cpp window/panels/overlays.cpp window/panels/plots.cpp
  window/panels/side_panel.cpp)
set_target_properties(decant PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(decant PRIVATE DECANT_FONT="${DECANT_FONT}")
target_include_directories(decant SYSTEM PRIVATE ${DECANT_IMGUI_BACKENDS})
target_link_libraries(decant PRIVATE decant_commands glfw PkgConfig::ImGui)
