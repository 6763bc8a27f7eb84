find_package(nlohmann_json REQUIRED)
pkg_check_modules(TinyGltf REQUIRED IMPORTED_TARGET tinygltf)

add_library(decant_surface STATIC)
decant_add_kernels(decant_surface surface_builders SOURCES
  height_field/height_field.cu marching_cubes/marching_cubes.cu screen_space/screen_space.cu)
decant_add_unit(decant_surface surface
  builder.cpp point_cloud_mesh.cpp simulated.cpp height_field/wave_mesh.cpp marching_cubes/cube_cases.cpp
  marching_cubes/tiles.cpp mixture/family_meshes.cpp mixture/mixture_grid.cpp)
decant_add_unit(decant_surface surface_files
  io/animation.cpp io/gltf.cpp io/gltf_animation.cpp io/mesh_files.cpp io/usd_animation.cpp
  io/usd_crate.cpp)
target_link_libraries(decant_surface PUBLIC decant_sim PRIVATE nlohmann_json::nlohmann_json PkgConfig::TinyGltf)
add_dependencies(decant_surface decant_mesh_reader)
