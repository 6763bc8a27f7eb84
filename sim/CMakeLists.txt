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
# Debian has Bullet in both precisions. Elsewhere there is one build, whose flags say which it is.
pkg_search_module(Bullet REQUIRED IMPORTED_TARGET bullet-float64 bullet)
find_library(DECANT_DRACO draco REQUIRED)  # its pkg-config file in Debian 13 has a wrong path
pkg_check_modules(Exif REQUIRED IMPORTED_TARGET libexif)
pkg_check_modules(Lz4 REQUIRED IMPORTED_TARGET liblz4)
pkg_check_modules(RapidJson REQUIRED IMPORTED_TARGET RapidJSON)
pkg_check_modules(Sodium REQUIRED IMPORTED_TARGET libsodium)
pkg_check_modules(Stb REQUIRED IMPORTED_TARGET stb)

add_library(decant_sim STATIC)
decant_add_kernels(decant_sim isph_solver SOURCES isph/isph_solver.cu)
decant_add_kernels(decant_sim dfsph_solver SOURCES dfsph/dfsph_solver.cu)
decant_add_kernels(decant_sim wave_solver SOURCES waves/wave_solver.cu)
decant_add_kernels(decant_sim whitewater_solver SOURCES whitewater/whitewater_solver.cu)
decant_add_kernels(decant_sim host_memory BACKENDS cpu SOURCES compute/host_memory.cu)
decant_add_kernels(decant_sim device BACKENDS emulated cuda SOURCES
  compute/device/errors.cu compute/device/graph.cu compute/device/kernel_launch.cu compute/device/memory.cu
  compute/device/selection.cu compute/device/thrust_primitives.cu)
decant_add_unit(decant_sim compute
  compute/backend.cpp compute/thread_pool.cpp compute/emulation/graphics.cpp compute/emulation/graphs.cpp
  compute/emulation/kernels.cpp compute/emulation/machine.cpp compute/emulation/memory.cpp compute/emulation/warp.cpp)
decant_add_unit(decant_sim io
  core/suggest.cpp files/io/base64.cpp files/io/compression.cpp files/io/files.cpp files/io/helper_program.cpp
  files/io/number_format.cpp files/io/text.cpp files/io/text_encoding.cpp files/pictures/colour_picture.cpp
  files/pictures/picture_reader.cpp)
decant_add_unit(decant_sim tables
  files/tables/cells.cpp files/tables/column_names.cpp files/tables/table.cpp)
decant_add_unit(decant_sim particle_files
  files/particles/bgeo_reader.cpp files/particles/particle_files.cpp files/particles/ply_header.cpp
  files/particles/ply_reader.cpp files/particles/point_arrays.cpp files/particles/table_columns.cpp
  files/particles/table_formats.cpp files/particles/table_reader.cpp files/particles/vtk_reader.cpp
  files/particles/vtu_reader.cpp)
decant_add_unit(decant_sim mesh_import
  files/models/import/assimp_mesh.cpp files/models/import/gltf_document.cpp files/models/import/gltf_mesh.cpp
  files/models/import/gltf_painter.cpp files/models/import/mesh_import.cpp files/models/import/obj_mesh.cpp
  files/models/import/ply_mesh.cpp files/models/import/stl_mesh.cpp)
decant_add_unit(decant_sim models
  files/models/bvh.cpp files/models/cavity.cpp files/models/distance_field.cpp
  files/models/field_cache.cpp files/models/mesh_reader.cpp files/models/model.cpp files/models/moments.cpp
  files/models/repair.cpp files/models/terrain_reader.cpp)
decant_add_unit(decant_sim scene_file
  scene/foreign_files.cpp scene/json_comments.cpp scene/json_document.cpp scene/load.cpp scene/recording.cpp
  scene/save.cpp scene/schema.cpp)
decant_add_unit(decant_sim scene
  scene/appearance.cpp scene/bounds.cpp scene/liquid_validation.cpp scene/liquids.cpp scene/path_reader.cpp
  scene/placement.cpp scene/presets.cpp scene/sources.cpp scene/validation.cpp)
decant_add_unit(decant_sim solids
  solids/bodies.cpp solids/contact_solver.cpp solids/contacts.cpp solids/kinematic_mover.cpp solids/mass.cpp
  solids/shape_mesh.cpp solids/solid_set.cpp)
decant_add_unit(decant_sim liquid
  air/sites.cpp sph/emitters.cpp sph/liquid_table.cpp sph/packing.cpp sph/seeding.cpp sph/start.cpp sph/time_step.cpp)
decant_add_unit(decant_sim waves waves/ground.cpp waves/hulls.cpp waves/spectrum.cpp waves/water_field.cpp)
decant_add_unit(decant_sim state
  state/checkpoint.cpp state/displacement.cpp state/live_edit.cpp state/measure.cpp state/memory.cpp state/origin.cpp state/sleep.cpp
  state/stored_files.cpp state/vtk_writer.cpp)
decant_add_unit(decant_sim simulation
  simulation.cpp steppers/liquid_stepper.cpp steppers/open_water_stepper.cpp steppers/particle_stepper.cpp)
# Keyframed poses, sizes and terrain feed a chaotic system, so whether a multiply-add is fused must not be left to the
# inliner.
target_sources(decant_sim PRIVATE scene/geometry.cpp files/models/bundled_terrains.cpp)
set_source_files_properties(scene/geometry.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=off)

decant_embed(decant_sim bundled_scene_files ${PROJECT_SOURCE_DIR}/configs
  beer.json bell.json blow.json boat.json bottle.json cocktail.json diver.json figure.json funnel.json honey.json
  ice.json ocean.json pillars.json pipette.json pond.json pool.json pour.json river.json shore.json siphon.json
  sparkling.json straw.json tea.json tower.json turntable.json underwater.json vinaigrette.json wheel.json whisky.json
  wine.json)
decant_embed(decant_sim bundled_model_files ${PROJECT_SOURCE_DIR}/configs/models boat.obj spoon.obj wheel.obj)
decant_embed(decant_sim bundled_picture_files ${PROJECT_SOURCE_DIR}/configs/pictures whisky-label.png)
decant_embed(decant_sim bundled_obstacle_files ${PROJECT_SOURCE_DIR}/configs/obstacles pegs.json)

target_include_directories(decant_sim PUBLIC ${PROJECT_SOURCE_DIR} core/public)
target_link_libraries(decant_sim
  PUBLIC glm::glm fmt::fmt hwy::hwy Threads::Threads
  PRIVATE assimp::assimp LibLZMA::LibLZMA meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json
          PkgConfig::Bullet ${DECANT_DRACO} PkgConfig::Exif PkgConfig::Lz4 PkgConfig::RapidJson PkgConfig::Sodium
          PkgConfig::Stb pugixml::pugixml ZLIB::ZLIB ${CMAKE_DL_LIBS})
if(cuda IN_LIST DECANT_BACKENDS)
  target_compile_definitions(decant_sim PUBLIC DECANT_WITH_CUDA)
endif()
if(emulated IN_LIST DECANT_BACKENDS)
  target_compile_definitions(decant_sim PUBLIC DECANT_WITH_EMULATION)
endif()
if(DECANT_SIMD_VARIANTS)
  target_compile_definitions(decant_sim PUBLIC DECANT_WITH_SIMD_VARIANTS)
endif()

add_executable(decant_mesh_reader files/models/mesh_reader_main.cpp)
set_target_properties(decant_mesh_reader PROPERTIES
  OUTPUT_NAME decant-mesh-reader RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/libexec/decant)
target_link_libraries(decant_mesh_reader PRIVATE decant_sim)
target_link_options(decant_mesh_reader PRIVATE LINKER:--as-needed)
install(TARGETS decant_mesh_reader DESTINATION libexec/decant)
