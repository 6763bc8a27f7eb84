find_package(CLI11 REQUIRED)
find_package(glfw3 3.3 REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(ImGui REQUIRED IMPORTED_TARGET imgui stb)
find_file(DECANT_FONT Inter-Regular.otf PATHS /usr/share/fonts PATH_SUFFIXES opentype/inter inter)
find_path(DECANT_IMGUI_BACKENDS imgui_impl_glfw.h PATHS ${ImGui_INCLUDE_DIRS} PATH_SUFFIXES backends REQUIRED)

add_executable(decant
  batch/frame_exporter.cpp batch/progress.cpp batch/run_command.cpp batch/run_plan.cpp batch/stats_file.cpp
  window/hand.cpp window/live_simulation.cpp window/painter.cpp window/panel.cpp window/sandbox.cpp
  window/view_command.cpp window/window.cpp
  bench_command.cpp check_command.cpp info_command.cpp main.cpp mesh_command.cpp options.cpp)
set_target_properties(decant PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(decant PRIVATE DECANT_VERSION="${PROJECT_VERSION}" DECANT_FONT="${DECANT_FONT}")
target_compile_options(decant PRIVATE ${DECANT_COLD_CODE})
set_source_files_properties(mesh_command.cpp PROPERTIES COMPILE_OPTIONS -O2)
target_include_directories(decant SYSTEM PRIVATE ${DECANT_IMGUI_BACKENDS})
target_link_libraries(decant PRIVATE decant_render CLI11::CLI11 glfw nlohmann_json::nlohmann_json PkgConfig::ImGui)
