find_package(nlohmann_json REQUIRED)

add_library(decant_surface STATIC)
decant_add_folders(decant_surface . height_field io marching_cubes)
decant_add_kernels(decant_surface SOURCES
  height_field/height_field.cu marching_cubes/marching_cubes.cu screen_space/screen_space.cu)
target_link_libraries(decant_surface PUBLIC decant_sim PRIVATE nlohmann_json::nlohmann_json)
