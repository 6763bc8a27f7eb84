find_package(assimp REQUIRED)
find_package(fmt REQUIRED)
find_package(glm REQUIRED)
find_package(hwy REQUIRED)
find_package(LibLZMA REQUIRED)
find_package(meshoptimizer REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(Bullet REQUIRED IMPORTED_TARGET bullet-float64)
find_library(DECANT_DRACO draco REQUIRED)  # its pkg-config file in Debian 13 has a wrong path
pkg_check_modules(Lz4 REQUIRED IMPORTED_TARGET liblz4)
pkg_check_modules(Sodium REQUIRED IMPORTED_TARGET libsodium)
pkg_check_modules(Stb REQUIRED IMPORTED_TARGET stb)

add_library(decant_sim STATIC)
target_sources(decant_sim PRIVATE
  simulation.cpp
  compute/backend.cpp compute/thread_pool.cpp
  compute/emulation/graphics.cpp compute/emulation/graphs.cpp compute/emulation/kernels.cpp
  compute/emulation/machine.cpp compute/emulation/memory.cpp compute/emulation/warp.cpp
  core/suggest.cpp
  formats/base64.cpp formats/bgeo_reader.cpp formats/column_names.cpp formats/compression.cpp formats/number_format.cpp
  formats/particle_files.cpp formats/picture_reader.cpp formats/ply_header.cpp formats/ply_reader.cpp
  formats/point_arrays.cpp formats/table_columns.cpp formats/table_header.cpp formats/table_layout.cpp
  formats/table_reader.cpp formats/vtk_reader.cpp formats/vtu_reader.cpp
  io/files.cpp io/helper_program.cpp io/table.cpp io/text.cpp io/text_encoding.cpp
  models/bundled_terrains.cpp models/bvh.cpp models/cavity.cpp models/distance_field.cpp models/field_cache.cpp
  models/mesh_reader.cpp models/model.cpp models/moments.cpp models/repair.cpp models/terrain_reader.cpp
  models/import/assimp_mesh.cpp models/import/gltf_document.cpp models/import/gltf_mesh.cpp
  models/import/mesh_import.cpp models/import/obj_mesh.cpp models/import/ply_mesh.cpp models/import/stl_mesh.cpp
  scene/bounds.cpp scene/foreign_files.cpp scene/geometry.cpp scene/json_comments.cpp scene/json_document.cpp
  scene/liquid_validation.cpp scene/liquids.cpp
  scene/load.cpp scene/path_columns.cpp scene/path_reader.cpp scene/placement.cpp scene/presets.cpp scene/recording.cpp
  scene/save.cpp scene/schema.cpp scene/sources.cpp scene/validation.cpp
  solids/bodies.cpp solids/contact_solver.cpp solids/contacts.cpp solids/kinematic_mover.cpp solids/mass.cpp
  solids/shape_mesh.cpp solids/solid_set.cpp
  sph/emitters.cpp sph/liquid_table.cpp sph/packing.cpp sph/seeding.cpp sph/start.cpp sph/time_step.cpp
  state/checkpoint.cpp state/displacement.cpp state/live_edit.cpp state/measure.cpp state/origin.cpp
  state/stored_files.cpp state/sleep.cpp state/vtk_writer.cpp
  waves/ground.cpp waves/hulls.cpp waves/spectrum.cpp waves/water_field.cpp)
# Keyframed poses and sizes feed a chaotic system, so whether a multiply-add is fused must not be left to the inliner.
set_source_files_properties(scene/geometry.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
decant_add_kernels(decant_sim SOURCES
  dfsph/dfsph_solver.cu isph/isph_solver.cu waves/wave_solver.cu whitewater/whitewater_solver.cu)
decant_add_kernels(decant_sim BACKENDS cpu SOURCES compute/host_memory.cu)
decant_add_kernels(decant_sim BACKENDS emulated cuda SOURCES
  compute/device/errors.cu compute/device/graph.cu compute/device/kernel_launch.cu compute/device/memory.cu
  compute/device/selection.cu compute/device/thrust_primitives.cu)

decant_embed(decant_sim bundled_scene_files ${PROJECT_SOURCE_DIR}/configs
  beer.json boat.json cocktail.json figure.json funnel.json honey.json ice.json ocean.json pillars.json pond.json
  pool.json pour.json river.json shore.json sparkling.json straw.json tea.json tower.json underwater.json
  vinaigrette.json wheel.json wine.json)
decant_embed(decant_sim bundled_model_files ${PROJECT_SOURCE_DIR}/configs/models boat.obj spoon.obj wheel.obj)

target_include_directories(decant_sim PUBLIC ${PROJECT_SOURCE_DIR} core/public)
target_link_libraries(decant_sim
  PUBLIC glm::glm fmt::fmt hwy::hwy Threads::Threads
  PRIVATE assimp::assimp LibLZMA::LibLZMA meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json
          PkgConfig::Bullet ${DECANT_DRACO} PkgConfig::Lz4 PkgConfig::Sodium PkgConfig::Stb pugixml::pugixml ZLIB::ZLIB
          ${CMAKE_DL_LIBS})
if(cuda IN_LIST DECANT_BACKENDS)
  target_compile_definitions(decant_sim PUBLIC DECANT_WITH_CUDA)
endif()
if(DECANT_SIMD_VARIANTS)
  target_compile_definitions(decant_sim PUBLIC DECANT_WITH_SIMD_VARIANTS)
endif()

add_executable(decant_mesh_reader models/mesh_reader_main.cpp)
set_target_properties(decant_mesh_reader PROPERTIES
  OUTPUT_NAME decant-mesh-reader RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/libexec/decant)
target_link_libraries(decant_mesh_reader PRIVATE decant_sim)
target_link_options(decant_mesh_reader PRIVATE LINKER:--as-needed)
install(TARGETS decant_mesh_reader DESTINATION libexec/decant)
